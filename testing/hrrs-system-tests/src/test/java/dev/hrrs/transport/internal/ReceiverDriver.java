package dev.hrrs.transport.internal;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.ReadOptions;
import dev.hrrs.records.spi.Base64Line;
import dev.hrrs.testing.Traffic;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.util.List;
import java.util.UUID;

/** Feeds the TCP store's receiver from memory, which a fuzzer needs for speed. */
public final class ReceiverDriver {
  private ReceiverDriver() {}

  public static byte[] send(List<HttpRequestRecord> records) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    DataOutputStream out = new DataOutputStream(bytes);
    TcpProtocol.greet(out, new TcpProtocol.Greeting(new UUID(1, 2), 1), "token");
    for (HttpRequestRecord record : records) {
      byte[] line = new Base64Line().encode(record);
      out.writeInt(line.length);
      out.write(line);
    }
    return bytes.toByteArray();
  }

  public static List<HttpRequestRecord> receive(byte[] bytes)
      throws IOException, InterruptedException {
    DataInputStream in = new DataInputStream(new ByteArrayInputStream(bytes));
    long first = TcpProtocol.readGreeting(in, "").first();
    SenderState sender = new SenderState();
    sender.resumeAt(first);
    TcpReceiver receiver = new TcpReceiver("memory", "", ReadOptions.DEFAULTS.silenced());
    try {
      receiver.receive(in, sender, first, "peer");
    } catch (EOFException hungUp) {
      // As every connection ends.
    }
    receiver.queue.end(null);
    return Traffic.readAll(receiver.queue);
  }
}
