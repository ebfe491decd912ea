package dev.hrrs.transport.internal.device;

import static java.util.Objects.requireNonNullElse;

import dev.hrrs.api.Headers;
import dev.hrrs.api.HttpRequestRecordReader;
import dev.hrrs.api.HttpRequestRecordWriter;
import dev.hrrs.api.ReadOptions;
import dev.hrrs.api.spi.HttpSyntax;
import dev.hrrs.http.spi.HttpMessage;
import dev.hrrs.http.spi.MessageHead;
import dev.hrrs.http.spi.TlsSettings;
import dev.hrrs.net.spi.http.HttpServer;
import dev.hrrs.net.spi.http.HttpStream;
import dev.hrrs.net.spi.http.WholeExchange;
import dev.hrrs.net.spi.websocket.WebSocketEndpoint;
import dev.hrrs.records.spi.StoreAddress;
import dev.hrrs.streams.spi.Messages;
import dev.hrrs.streams.spi.TwoStepStore;
import dev.hrrs.transport.internal.TcpStore;
import java.io.IOException;
import java.net.URI;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import javax.net.ssl.SSLContext;

/**
 * {@code ws://} and {@code wss://}: connects, and takes or sends messages. With {@code ?listen} it
 * takes those of clients.
 */
public abstract class WebSocketStore extends TwoStepStore {
  /** Without TLS. */
  public static final class Plain extends WebSocketStore {
    /** For {@link java.util.ServiceLoader}. */
    public Plain() {
      super("ws");
    }
  }

  /** With TLS. */
  public static final class Secure extends WebSocketStore {
    /** For {@link java.util.ServiceLoader}. */
    public Secure() {
      super("wss");
    }
  }

  private WebSocketStore(String scheme) {
    super(scheme);
  }

  private static boolean listens(URI location) {
    return requireNonNullElse(location.getQuery(), "").matches("(.*&)?listen(=true)?(&.*)?");
  }

  @Override
  public boolean returnsWhatIsWritten() {
    return false;
  }

  @Override
  protected Opening<HttpRequestRecordReader> reader(URI location, ReadOptions options)
      throws IOException {
    if (!listens(location)) {
      WebAddress server = WebAddress.of(location, options.settings());
      return () -> new WebSocketSubscription(server, scheme(), options).start();
    }
    StoreAddress address =
        new StoreAddress(location, options.settings(), List.of("listen", "cert", "key"));
    address.port(-1);
    SSLContext tls = TlsSettings.server(address.name(), address.settings());
    if ((tls != null) != scheme().equals("wss")) {
      throw address.invalid("a listener on wss:// needs cert=FILE, and one on ws:// takes none");
    }
    return () -> {
      PeerInput input = new PeerInput(address.name(), options);
      return input.serve(
          TcpStore.listen(address.socket(), "hrrs-websocket", options),
          connection ->
              HttpServer.serve(
                  connection,
                  tls,
                  (stream, head) -> new Upgrade(stream, input, scheme(), location.getRawPath())),
          () -> {});
    };
  }

  @Override
  protected Opening<HttpRequestRecordWriter> writer(URI location, Map<String, String> settings)
      throws IOException {
    if (listens(location)) {
      throw new IllegalArgumentException(
          "an output connects; to answer the clients of a listener, write to reply://");
    }
    WebAddress server = WebAddress.of(location, settings);
    return () -> new LinkWriter(server.name(), loop -> WebSocketLink.dial(server, loop), settings);
  }

  /** A client's request for a WebSocket. With no path in the location, any will do. */
  private static final class Upgrade extends WholeExchange {
    private final PeerInput input;
    private final String scheme;
    private final String path;

    Upgrade(HttpStream stream, PeerInput input, String scheme, String path) {
      super(stream, new AtomicLong(), 0);
      this.input = input;
      this.scheme = scheme;
      this.path = path;
      stream.limitSilence(HttpServer.IDLE_NANOS);
    }

    @Override
    public void onHead(MessageHead head, long length) {
      String target = HttpSyntax.originForm(head.target());
      if (length != 0
          || stream.isMultiplexed()
          || !Messages.isWebSocketUpgrade(head.method(), head.headers())
          || head.headers().first("Sec-WebSocket-Key") == null
          || !"13".equals(head.headers().first("Sec-WebSocket-Version"))
          || !(path.isEmpty() || path.equals(HttpSyntax.path(target)))) {
        super.onHead(head, length);
        return;
      }
      Headers agreed = WebSocketEndpoint.accepting(head.headers());
      stream.writeHead(new MessageHead("", "", 101, "HTTP/1.1", agreed), 0);
      // A query often holds the client's token.
      stream.upgrade(
          new WebSocketPeer(
                  input,
                  stream.connection(),
                  scheme,
                  HttpSyntax.path(target),
                  agreed,
                  false,
                  cause -> {})
              .socket);
    }

    @Override
    protected void onRequest(HttpMessage request) {
      input.options.note("requests that asked for no WebSocket at this path", 1);
      HttpMessage refusal =
          page(
              426,
              "text/plain",
              "Only a WebSocket of version 13 is served here, at the path that was configured.\n");
      respond(
          new HttpMessage(
              refusal
                  .head()
                  .withHeaders(refusal.head().headers().plus("Sec-WebSocket-Version", "13")),
              refusal.payload(),
              Headers.EMPTY));
    }
  }
}
