package dev.hrrs.transport.internal;

import dev.hrrs.api.Acknowledgement;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.ReadOptions;
import dev.hrrs.api.Skip;
import dev.hrrs.api.spi.HttpSyntax;
import dev.hrrs.api.spi.Text;
import dev.hrrs.net.spi.TcpListener;
import dev.hrrs.records.spi.Base64Line;
import dev.hrrs.streams.spi.RecordQueue;
import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.net.Socket;
import java.net.SocketTimeoutException;
import java.time.Duration;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.BooleanSupplier;
import javax.net.ssl.SSLException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Takes records from many senders, and acknowledges each once its consumer has dealt with it. */
final class TcpReceiver {
  private static final Logger LOG = LoggerFactory.getLogger(TcpReceiver.class);
  private static final long QUEUE_BYTES = 4 << 20;
  private static final int MAX_SENDERS = 100_000;
  private static final int LARGE_BYTES = 1 << 20;
  private static final Duration POLL = Duration.ofMillis(100);
  private static final Duration FAREWELL = Duration.ofSeconds(2);

  private final String name;
  private final String token;
  private final ReadOptions options;
  final RecordQueue queue;

  /** Large records are read one at a time, so that many senders cannot fill the heap together. */
  private final ReentrantLock largeRecord = new ReentrantLock(true);

  private final Set<String> refusalsLogged = ConcurrentHashMap.newKeySet();
  private final Map<UUID, SenderState> senders =
      Collections.synchronizedMap(
          new LinkedHashMap<>(16, 0.75f, true) {
            @Override
            protected boolean removeEldestEntry(Map.Entry<UUID, SenderState> eldest) {
              return size() > MAX_SENDERS;
            }
          });
  private volatile boolean closing;

  TcpReceiver(String name, String token, ReadOptions options) {
    this.name = name;
    this.token = token;
    this.options = options;
    queue = new RecordQueue(name, options, QUEUE_BYTES);
  }

  RecordQueue listen(TcpListener listener) {
    listener.start(socket -> serve(socket, listener));
    return queue.closing(
        () -> {
          closing = true;
          try (listener) {
            listener.drain(FAREWELL, () -> {});
          }
        });
  }

  private void serve(Socket socket, TcpListener listener) throws IOException, InterruptedException {
    String peer = HttpSyntax.address(socket.getInetAddress());
    socket.setTcpNoDelay(true);
    socket.setSoTimeout(TcpProtocol.SILENCE_MILLIS);
    DataInputStream in =
        new DataInputStream(new BufferedInputStream(socket.getInputStream(), 32 << 10));
    DataOutputStream out =
        new DataOutputStream(new BufferedOutputStream(socket.getOutputStream(), 16));
    TcpProtocol.Greeting greeting;
    try {
      greeting = TcpProtocol.readGreeting(in, token);
    } catch (TcpProtocol.RefusedException refused) {
      refuse(peer, refused.welcome.problem);
      TcpProtocol.welcome(out, refused.welcome);
      return;
    } catch (SSLException failure) {
      refuse(peer, "TLS failed");
      return;
    }
    SenderState sender = senders.computeIfAbsent(greeting.sender(), unused -> new SenderState());
    sender.resumeAt(greeting.first());
    TcpProtocol.welcome(out, TcpProtocol.Welcome.ACCEPTED);
    listener.threads().execute(() -> acknowledge(sender, socket, out));
    receive(in, sender, greeting.first(), peer);
  }

  private void refuse(String peer, String why) {
    options.note("connections refused, since " + why, 1);
    if (refusalsLogged.add(why)) {
      LOG.warn("{} refused {}: {}", name, peer, why);
    }
  }

  /** Ends by an exception, when the sender hangs up. */
  void receive(DataInputStream in, SenderState sender, long first, String peer)
      throws IOException, InterruptedException {
    for (long number = first; ; number++) {
      awaitData(in);
      int length = in.readInt();
      if (length < 0) {
        refuse(peer, TcpProtocol.Welcome.NOT_OURS.problem);
        return;
      }
      if (length > LARGE_BYTES) {
        largeRecord.lockInterruptibly();
      }
      try {
        while (!queue.hasEnded() && !queue.awaitRoom(POLL)) {
          // The sender waits meanwhile, and hears heartbeats.
        }
        if (!sender.receiveOnce(number, read(in, length, sender, number, peer))) {
          options.note("duplicates dropped", 1);
        }
      } finally {
        if (length > LARGE_BYTES) {
          largeRecord.unlock();
        }
      }
    }
  }

  /** A sender may be idle between records, but not inside one. */
  private static void awaitData(DataInputStream in) throws IOException {
    for (in.mark(1); ; ) {
      try {
        in.readByte();
        in.reset();
        return;
      } catch (SocketTimeoutException idle) {
        // One that is gone shows when a heartbeat fails.
      }
    }
  }

  private BooleanSupplier read(
      DataInputStream in, int length, SenderState sender, long number, String peer)
      throws IOException {
    Acknowledgement acknowledgement = sender.acknowledgement(number);
    if (length > options.maxLineBytes()) {
      in.skipNBytes(length);
      return () ->
          queue.add(
              new Skip(
                  place(number, peer),
                  Skip.TOO_LARGE,
                  "it is over the limit of " + options.maxLineBytes() + " bytes (max-line-size)"),
              acknowledgement);
    }
    byte[] line = in.readNBytes(length);
    if (line.length < length) {
      throw new EOFException();
    }
    try {
      HttpRequestRecord record = Base64Line.decode(line, options.maxHeadBytes());
      return () -> queue.add(record, acknowledgement);
    } catch (IllegalArgumentException damaged) {
      return () ->
          queue.add(
              new Skip(place(number, peer), Skip.DAMAGED, Text.cause(damaged)), acknowledgement);
    }
  }

  private String place(long number, String peer) {
    return name + ", record " + number + " from " + peer;
  }

  /**
   * At the end only this direction is shut. Closing with records unread would reset the connection,
   * and could take the last acknowledgement with it.
   */
  private void acknowledge(SenderState sender, Socket socket, DataOutputStream out) {
    try {
      long told = -1;
      long toldNanos = 0;
      for (boolean last = false; !last && !socket.isClosed(); ) {
        last = closing;
        long settled = sender.awaitSettled(last ? -1 : told, POLL);
        if (settled != told || System.nanoTime() - toldNanos > TcpProtocol.HEARTBEAT.toNanos()) {
          out.writeLong(settled);
          out.flush();
          told = settled;
          toldNanos = System.nanoTime();
        }
      }
      socket.shutdownOutput();
    } catch (IOException senderIsGone) {
      // The reading thread meets the same end.
    } catch (InterruptedException interrupted) {
      Thread.currentThread().interrupt();
    }
  }
}
