package dev.hrrs.stub;

import dev.hrrs.api.Accounting;
import dev.hrrs.api.Headers;
import dev.hrrs.api.HttpRequestRecordReader;
import dev.hrrs.api.ReadOptions;
import dev.hrrs.api.RecordedResponse;
import dev.hrrs.http.spi.HttpMessage;
import dev.hrrs.http.spi.MessageHead;
import dev.hrrs.net.spi.Loops;
import dev.hrrs.net.spi.TcpListener;
import dev.hrrs.net.spi.http.HttpServer;
import dev.hrrs.net.spi.http.HttpStream;
import dev.hrrs.net.spi.http.WholeExchange;
import dev.hrrs.streams.spi.StubHeaders;
import dev.hrrs.streams.spi.Threads;
import dev.hrrs.stub.spi.StubAnswer;
import dev.hrrs.stub.spi.StubSession;
import dev.hrrs.stub.spi.Stubs;
import java.io.Closeable;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.SocketTimeoutException;
import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;

/**
 * Answers HTTP from a recording, directly or as a plain proxy. If the recording has outgoing calls
 * it serves those, and else every exchange. It needs {@code dev.hrrs:hrrs-net} on the class path.
 */
public final class StubServer implements Closeable {
  private final Stubs stubs;
  private final Options options;
  private final TcpListener listener;
  private final AtomicLong bodyBudget = new AtomicLong(Runtime.getRuntime().maxMemory() / 4);
  private final ExecutorService reports =
      Executors.newCachedThreadPool(Threads.named("hrrs-stub-report"));

  /**
   * How a server runs.
   *
   * @param keepsLatency whether an answer takes as long as it did in the recording
   * @param problems hears of each call that has no recorded answer
   */
  public record Options(
      InetSocketAddress address,
      @Nullable SSLContext tls,
      boolean keepsLatency,
      int maxPayloadBytes,
      int maxConnections,
      Consumer<String> problems) {
    /** On this port of loopback, or with 0 on any. */
    public static Options onPort(int port) {
      return new Options(
          new InetSocketAddress(InetAddress.getLoopbackAddress(), port),
          null,
          false,
          ReadOptions.DEFAULTS.maxPayloadBytes(),
          TcpListener.DEFAULT_MAX_CONNECTIONS,
          problem -> System.getLogger("dev.hrrs.stub").log(System.Logger.Level.WARNING, problem));
    }
  }

  /** Reads all the records, and then listens. The caller closes the reader. */
  public StubServer(HttpRequestRecordReader records, Options options) throws IOException {
    this.options = options;
    stubs = Stubs.load(records, true, options.problems());
    if (stubs.loaded().delivered() == 0) {
      throw new IOException(
          "no record has a response to answer with: " + stubs.loaded().describe("kept"));
    }
    listener =
        new TcpListener(
            options.address(),
            new Loops("hrrs-stub", Loops.defaultCount()),
            options.maxConnections());
    listener.start(
        connection ->
            HttpServer.serve(connection, options.tls(), (stream, head) -> new Exchange(stream)));
  }

  public int port() {
    return listener.port();
  }

  /** What became of the recording's records. */
  public Accounting loaded() {
    return stubs.loaded();
  }

  public long answered() {
    return stubs.answered();
  }

  /** How many calls got 502 for want of a recorded answer. */
  public long unmatched() {
    return stubs.unmatched();
  }

  @Override
  public void close() {
    listener.drain(Duration.ofSeconds(1));
    listener.close();
    reports.shutdownNow();
  }

  private final class Exchange extends WholeExchange {
    Exchange(HttpStream stream) {
      super(stream, bodyBudget, options.maxPayloadBytes());
    }

    @Override
    public void onHead(MessageHead request, long length) {
      super.onHead(request, length);
      stream.limitSilence(length == 0 ? 0 : HttpServer.IDLE_NANOS);
    }

    @Override
    protected void onRequest(HttpMessage request) {
      MessageHead head = request.head();
      String asked =
          head.method().equals("OPTIONS") ? head.headers().first(StubHeaders.REPORT) : null;
      if (asked != null) {
        reports.execute(() -> report(asked));
      } else if (head.method().equals("CONNECT")) {
        respond(
            page(
                501,
                "text/plain",
                "hrrs: the stub is a plain HTTP proxy, and opens no tunnel; call http:// and not"
                    + " https://\n"));
      } else if (!request.payload().isComplete()) {
        respond(page(413, "text/plain", "hrrs: the body is over --max-payload-size\n"));
      } else {
        String sending = head.headers().first(StubHeaders.RECORD);
        StubSession session = sending == null ? null : stubs.session(sending);
        answer(
            stubs.answer(
                request.toRecord().id("").timestamp(Instant.EPOCH).uri(head.target()).build(),
                !head.target().startsWith("/"),
                session));
      }
    }

    private void answer(StubAnswer answer) {
      RecordedResponse response = answer.response();
      IOException failure = answer.failure();
      Runnable sending =
          failure != null
              ? stream::abort
              : () ->
                  respond(
                      new HttpMessage(
                          new MessageHead(
                              "", "", response.status(), "HTTP/1.1", response.headers()),
                          response.payload(),
                          response.trailers()));
      Duration delay = response.duration();
      // Only the caller's own patience can make a timeout of it.
      if (delay != null && (options.keepsLatency() || failure instanceof SocketTimeoutException)) {
        stream.limitSilence(0);
        stream
            .connection()
            .loop()
            .after(
                delay.plusSeconds(failure instanceof SocketTimeoutException ? 1 : 0).toNanos(),
                sending);
      } else {
        sending.run();
      }
    }

    private void report(String sending) {
      try {
        HttpMessage page = page(200, "application/json", stubs.session(sending).report().toJson());
        stream
            .connection()
            .loop()
            .execute(
                () ->
                    respond(
                        new HttpMessage(
                            page.head()
                                .withHeaders(page.head().headers().plus(StubHeaders.REPORT, "1")),
                            page.payload(),
                            Headers.EMPTY)));
      } catch (InterruptedException closing) {
        Thread.currentThread().interrupt();
      }
    }
  }
}
