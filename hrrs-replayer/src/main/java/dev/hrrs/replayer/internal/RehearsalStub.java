package dev.hrrs.replayer.internal;

import dev.hrrs.api.Headers;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.HttpRequestRecordReader;
import dev.hrrs.api.HttpRequestRecordWriter;
import dev.hrrs.api.Payload;
import dev.hrrs.api.ReadOptions;
import dev.hrrs.api.RecordFormat;
import dev.hrrs.api.RecordedResponse;
import dev.hrrs.api.spi.HttpSyntax;
import dev.hrrs.http.spi.HttpMessage;
import dev.hrrs.http.spi.MessageHead;
import dev.hrrs.net.spi.Loops;
import dev.hrrs.net.spi.TargetUrl;
import dev.hrrs.net.spi.TcpListener;
import dev.hrrs.net.spi.http.HttpServer;
import dev.hrrs.net.spi.http.HttpStream;
import dev.hrrs.net.spi.http.WholeExchange;
import dev.hrrs.records.spi.Formats;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.Closeable;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicLong;

/** A loopback server that answers as some records say, and a copy of those records. */
final class RehearsalStub implements Closeable {

  /** It has what most servers send, since code that first meets a header must be compiled anew. */
  private static final HttpMessage PLAIN_ANSWER =
      new HttpMessage(
          new MessageHead(
              "",
              "",
              200,
              "HTTP/1.1",
              Headers.of(
                  "Server",
                  "hrrs",
                  "Date",
                  "Thu, 01 Jan 1970 00:00:00 GMT",
                  "Content-Type",
                  "application/json",
                  "Connection",
                  "keep-alive",
                  "Keep-Alive",
                  "timeout=60",
                  "Cache-Control",
                  "no-store")),
          Payload.of("{\"rehearsal\":true}"),
          Headers.EMPTY);

  private final RecordFormat format = Formats.forOutput("", null);
  private final byte[] file;
  private final Map<String, HttpMessage> answers = new HashMap<>();
  private final TcpListener listener;

  /** Recorded responses hold secrets, and any program on this machine can connect. */
  private final String prefix = "/" + UUID.randomUUID();

  RehearsalStub(List<HttpRequestRecord> records) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (HttpRequestRecordWriter writer = format.newWriter(bytes)) {
      for (HttpRequestRecord record : records) {
        writer.write(record);
        RecordedResponse response = record.response();
        if (response != null && response.status() >= 200) {
          answers.put(
              record.method() + prefix + HttpSyntax.originForm(record.uri()),
              new HttpMessage(
                  new MessageHead(
                      "",
                      "",
                      response.status(),
                      "HTTP/1.1",
                      response.headers().without("Transfer-Encoding").without("Connection")),
                  response.payload(),
                  response.trailers()));
        }
      }
    }
    file = bytes.toByteArray();
    listener =
        new TcpListener(
            new InetSocketAddress(InetAddress.getLoopbackAddress(), 0),
            new Loops("hrrs-rehearsal", 1),
            TcpListener.DEFAULT_MAX_CONNECTIONS);
    listener.start(
        connection -> HttpServer.serve(connection, null, (stream, head) -> new Answer(stream)));
  }

  TargetUrl url() {
    return TargetUrl.parse(
        HttpSyntax.endpoint(InetAddress.getLoopbackAddress(), listener.port()) + prefix);
  }

  /** They are read as a file's are, and have no receipts. */
  HttpRequestRecordReader records() throws IOException {
    return format.newReader(
        new ByteArrayInputStream(file), "rehearsal", ReadOptions.DEFAULTS.silenced());
  }

  @Override
  public void close() {
    listener.close();
  }

  private final class Answer extends WholeExchange {

    Answer(HttpStream stream) {
      super(stream, new AtomicLong(), 0);
    }

    @Override
    protected void onRequest(HttpMessage request) {
      respond(
          answers.getOrDefault(request.head().method() + request.head().target(), PLAIN_ANSWER));
    }
  }
}
