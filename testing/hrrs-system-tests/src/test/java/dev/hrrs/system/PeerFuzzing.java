package dev.hrrs.system;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import dev.hrrs.api.Headers;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.Payload;
import dev.hrrs.api.RecordedResponse;
import dev.hrrs.http.spi.HttpMessage;
import dev.hrrs.http.spi.MessageHead;
import dev.hrrs.net.spi.Loop;
import dev.hrrs.net.spi.Loops;
import dev.hrrs.net.spi.TargetUrl;
import dev.hrrs.net.spi.TcpListener;
import dev.hrrs.net.spi.http.ConnectionPool;
import dev.hrrs.net.spi.http.HttpCall;
import dev.hrrs.net.spi.http.HttpServer;
import dev.hrrs.net.spi.http.HttpStream;
import dev.hrrs.net.spi.http.HttpVersion;
import dev.hrrs.net.spi.http.KeptBody;
import dev.hrrs.net.spi.http.Origin;
import dev.hrrs.net.spi.http.WholeExchange;
import dev.hrrs.net.spi.message.MessageProtocol;
import dev.hrrs.net.spi.message.MessageSession;
import dev.hrrs.testing.Http2Script;
import dev.hrrs.testing.Traffic;
import java.io.EOFException;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.SocketException;
import java.net.SocketTimeoutException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Stream;

/**
 * Plays an input as the peer of our servers and clients, over loopback, and then hangs up. Whatever
 * it sent, they must end without a fault. Each returns one record if an exchange got through.
 */
final class PeerFuzzing {
  private static final int PATIENCE_SECONDS = 15;
  private static final long BUDGET = 1 << 20;
  private static final String PREFACE = "PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n";

  /** They serve all inputs, one at a time, for a fuzzer's speed. */
  private static final Queue<Throwable> FAULTS = new ConcurrentLinkedQueue<>();

  private static final Loops LOOPS = new Loops("fuzz", 1, FAULTS::add);
  private static final Loop LOOP = LOOPS.all().get(0);
  private static final AtomicLong ROOM = new AtomicLong(BUDGET);
  private static final AtomicInteger REQUESTS = new AtomicInteger();
  private static final AtomicReference<CompletableFuture<Void>> CLIENT_GONE =
      new AtomicReference<>();
  private static TcpListener ourServer;
  private static ServerSocket peerServer;

  private PeerFuzzing() {}

  /** What a client sends, in either version of HTTP. */
  static synchronized List<HttpRequestRecord> httpClient(byte[] input) throws IOException {
    REQUESTS.set(0);
    CompletableFuture<Void> gone = new CompletableFuture<>();
    CLIENT_GONE.set(gone);
    try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), ourPort())) {
      play(prepared(socket), input);
    }
    await(gone);
    return settle(REQUESTS.get() > 0);
  }

  /** The frames that a server sends once it has a request. */
  static synchronized List<HttpRequestRecord> http2Server(byte[] input) throws IOException {
    ConnectionPool.Client client = new ConnectionPool(peer("http://"), LOOP, 0).newClient(1);
    HttpCall call =
        new HttpCall(
            new MessageHead("GET", "/", 0, "HTTP/2", Headers.of("Host", "a")),
            Payload.EMPTY,
            Duration.ofHours(1));
    LOOP.execute(() -> client.open(HttpVersion.HTTP_2, call));
    try (Socket socket = prepared(peerServer.accept())) {
      new Http2Script(request -> play(socket, input)).serve(socket, 1);
    } catch (EOFException | SocketException ended) {
      // The script reads until our client hangs up.
    }
    boolean answered = await(call.response.handle((head, failure) -> head != null));
    LOOP.execute(client::close);
    return settle(answered);
  }

  /** What a database sends in a login, and for one query. */
  static synchronized List<HttpRequestRecord> postgresServer(byte[] input) throws IOException {
    Origin origin = peer("postgresql://a:b@");
    MessageSession session =
        MessageProtocol.of(origin.url())
            .newSession(
                origin,
                LOOP,
                new MessageSession.Settings(
                    null, true, () -> new KeptBody(ROOM, 2000, HttpStream.UNKNOWN_LENGTH)));
    HttpRequestRecord query = MessageFuzzing.sql("select 1".getBytes(ISO_8859_1)).get(0);
    CompletableFuture<Boolean> outcome = new CompletableFuture<>();
    LOOP.execute(
        () ->
            session.send(
                query,
                new MessageSession.Outcome() {
                  @Override
                  public void answered(RecordedResponse response, long firstByte, long end) {
                    assertThat(outcome.complete(true)).as("the only outcome").isTrue();
                  }

                  @Override
                  public void failed(IOException cause) {
                    assertThat(outcome.complete(false)).as("the only outcome").isTrue();
                  }
                }));
    try (Socket socket = prepared(peerServer.accept())) {
      play(socket, input);
    }
    boolean answered = await(outcome);
    LOOP.execute(session::close);
    return settle(answered);
  }

  private static Socket prepared(Socket socket) throws SocketException {
    // A fuzzer would soon run out of ports that are in TIME_WAIT.
    socket.setSoLinger(true, 0);
    socket.setSoTimeout(PATIENCE_SECONDS * 1000);
    socket.setTcpNoDelay(true);
    return socket;
  }

  private static void play(Socket socket, byte[] input) throws IOException {
    try {
      socket.getOutputStream().write(input);
      socket.shutdownOutput();
      socket.getInputStream().readAllBytes();
    } catch (SocketException refused) {
      // Our end may hang up first.
    } catch (SocketTimeoutException silence) {
      throw new AssertionError("our end stays open after the peer's has closed", silence);
    }
  }

  private static <T> T await(CompletableFuture<T> future) {
    return future.orTimeout(PATIENCE_SECONDS, SECONDS).join();
  }

  private static List<HttpRequestRecord> settle(boolean gotThrough) {
    // A connection's streams hear of its end a little after we do.
    long deadline = System.nanoTime() + SECONDS.toNanos(PATIENCE_SECONDS);
    do {
      await(CompletableFuture.runAsync(() -> {}, LOOP));
    } while (ROOM.get() != BUDGET && deadline - System.nanoTime() > 0);
    assertThat(FAULTS).isEmpty();
    assertThat(ROOM).as("the room for bodies").hasValue(BUDGET);
    return gotThrough ? List.of(Traffic.record(1)) : List.of();
  }

  private static Origin peer(String start) throws IOException {
    if (peerServer == null) {
      peerServer = new ServerSocket(0, 1, InetAddress.getLoopbackAddress());
      peerServer.setSoTimeout(PATIENCE_SECONDS * 1000);
    }
    String query = start.startsWith("postgresql") ? "/d?sslmode=disable" : "";
    return new Origin(
        TargetUrl.parse(start + "127.0.0.1:" + peerServer.getLocalPort() + query),
        new Origin.Route(Duration.ofHours(1), null, null, null, null));
  }

  private static int ourPort() throws IOException {
    if (ourServer == null) {
      ourServer =
          new TcpListener(
              new InetSocketAddress(InetAddress.getLoopbackAddress(), 0),
              LOOPS,
              TcpListener.DEFAULT_MAX_CONNECTIONS);
      ourServer.start(
          connection -> {
            connection.whenClosed(() -> CLIENT_GONE.get().complete(null));
            return HttpServer.serve(connection, null, (stream, head) -> new Answer(stream));
          });
    }
    return ourServer.port();
  }

  private static final class Answer extends WholeExchange {
    Answer(HttpStream stream) {
      super(stream, ROOM, 2000);
    }

    @Override
    protected void onRequest(HttpMessage request) {
      REQUESTS.incrementAndGet();
      respond(page(200, "text/plain", "ok"));
    }
  }

  static List<byte[]> httpClientSeeds() {
    String opening = PREFACE + frame(4, 0, 0, "\0\4\0\0\0\1");
    return octets(
        opening + frame(1, 5, 1, "\202\206\204\101\1a") + frame(8, 0, 1, "\0\0\0\11"),
        opening
            + frame(1, 0, 1, "\203\206\204")
            + frame(9, 4, 1, "\101\1a\134\0012\100\6expect\014100-continue")
            + frame(0, 0, 1, "ab")
            + frame(1, 5, 1, "\0\1t\1v")
            + frame(6, 0, 0, "12345678")
            + frame(3, 0, 1, "\0\0\0\10")
            + frame(7, 0, 0, "\0\0\0\0\0\0\0\0"),
        """
        POST / HTTP/1.1\r
        Host: a\r
        Expect: 100-continue\r
        Transfer-Encoding: chunked\r
        \r
        1\r
        x\r
        0\r
        \r
        HEAD / HTTP/1.0\r
        \r
        """);
  }

  static List<byte[]> http2ServerSeeds() {
    // Our client's first stream is number 3.
    return octets(
        frame(1, 5, 3, "\210"),
        frame(1, 4, 3, "\110\003103")
            + frame(1, 4, 3, "\210\134\0012")
            + frame(4, 0, 0, "\0\3\0\0\0\0")
            + frame(7, 0, 0, "\0\0\0\3\0\0\0\0")
            + frame(0, 0, 3, "ab")
            + frame(1, 5, 3, "\0\1t\1v")
            + frame(3, 0, 3, "\0\0\0\7"));
  }

  static List<byte[]> postgresServerSeeds() {
    String rest =
        MessageFuzzing.message('R', "\0\0\0\0")
            + MessageFuzzing.message('S', "a\0b\0")
            + MessageFuzzing.message('K', "12345678")
            + MessageFuzzing.message('Z', "I")
            + MessageFuzzing.message('D', "\0\1\0\0\0\1x")
            + MessageFuzzing.message('C', "SELECT 1\0")
            + MessageFuzzing.message('Z', "I");
    return octets(
        MessageFuzzing.message('R', "\0\0\0\3") + rest,
        MessageFuzzing.message('R', "\0\0\0\5salt") + rest);
  }

  private static String frame(int type, int flags, int stream, String payload) {
    ByteBuffer head = ByteBuffer.allocate(9);
    head.putInt(payload.length() << 8 | type).put((byte) flags).putInt(stream);
    return new String(head.array(), ISO_8859_1) + payload;
  }

  private static List<byte[]> octets(String... texts) {
    return Stream.of(texts).map(text -> text.getBytes(ISO_8859_1)).toList();
  }
}
