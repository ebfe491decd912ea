package dev.hrrs.cli.internal.routes;

import static java.util.Objects.requireNonNullElse;

import dev.hrrs.api.Headers;
import dev.hrrs.api.spi.HttpSyntax;
import dev.hrrs.api.spi.Text;
import dev.hrrs.cli.internal.process.Console;
import dev.hrrs.content.spi.json.Json;
import dev.hrrs.http.spi.HttpMessage;
import dev.hrrs.http.spi.MessageHead;
import dev.hrrs.net.spi.Connection;
import dev.hrrs.net.spi.Loops;
import dev.hrrs.net.spi.TcpListener;
import dev.hrrs.net.spi.http.HttpServer;
import dev.hrrs.net.spi.http.HttpStream;
import dev.hrrs.net.spi.http.WholeExchange;
import dev.hrrs.pipeline.spi.route.Route;
import dev.hrrs.pipeline.spi.route.RouteSupervisor;
import dev.hrrs.streams.spi.ControlAccess;
import dev.hrrs.streams.spi.Location;
import dev.hrrs.streams.spi.Threads;
import dev.hrrs.streams.spi.Units;
import java.io.Closeable;
import java.io.IOException;
import java.net.InetAddress;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicLong;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;

/** Serves the routes' status, and turns them on and off. */
public final class ControlServer implements Closeable {
  private static final int MAX_CONNECTIONS = 64;

  /** How long a PUT waits for its route to have started or drained. */
  private static final Duration SWITCH_PATIENCE = Duration.ofSeconds(30);

  private final @Nullable String token;
  private final RouteSupervisor routes;
  private final RouteReports reports;
  private final TcpListener listener;
  private final ExecutorService workers =
      Executors.newFixedThreadPool(16, Threads.named("hrrs-control"));
  private final @Nullable SSLContext tls;

  /** Binds, and answers nothing before {@link #start}. */
  public ControlServer(ControlSettings settings, RoutesFile file, RouteSupervisor routes)
      throws IOException {
    this.token = settings.token;
    this.routes = routes;
    this.tls = settings.listener().tls();
    reports = new RouteReports(file, routes);
    listener =
        new TcpListener(
            settings.listener().address(), new Loops("hrrs-control", 1), MAX_CONNECTIONS);
  }

  public void start() {
    listener.start(
        connection -> HttpServer.serve(connection, tls, (stream, head) -> new Exchange(stream)));
    Console.warn("control is on port " + listener.port());
  }

  private HttpMessage answer(MessageHead request, InetAddress caller) {
    HttpMessage refusal = refusalOf(request.headers(), caller);
    if (refusal != null) {
      return refusal;
    }
    String target = HttpSyntax.originForm(request.target());
    String path = HttpSyntax.path(target);
    Route route =
        path.startsWith("/routes/") ? routes.find(path.substring("/routes/".length())) : null;
    if (route == null && !List.of("/", "/routes", "/routes/", "/metrics").contains(path)) {
      return error(
          404,
          path.startsWith("/routes/")
              ? "The file names no such route."
              : "There are /, /routes, /routes/NAME and /metrics.");
    }
    if (route != null && request.method().equals("PUT")) {
      return change(route, target.substring(path.length()));
    }
    if (!request.method().equals("GET") && !request.method().equals("HEAD")) {
      return with(
          error(405, "Only a route takes PUT, and all else only GET."),
          "Allow",
          route == null ? "GET, HEAD" : "GET, HEAD, PUT");
    }
    if (path.equals("/metrics")) {
      return WholeExchange.page(200, "text/plain; version=0.0.4", reports.metrics());
    }
    if (path.equals("/")
        && !String.valueOf(request.headers().first("Accept")).startsWith("application/json")) {
      return with(WholeExchange.page(200, "text/html", reports.page()), "Refresh", "5");
    }
    return WholeExchange.page(
        200, "application/json", route == null ? reports.json() : reports.json(route));
  }

  private @Nullable HttpMessage refusalOf(Headers headers, InetAddress caller) {
    if (token == null) {
      return caller.isLoopbackAddress()
              && headers.asList().stream()
                  .noneMatch(header -> ControlAccess.showsForwarding(header.name()))
          ? null
          : error(
              403,
              "This endpoint answers only direct calls from the same machine, with no forwarding"
                  + " header. For other callers, give control a token.");
    }
    String given = requireNonNullElse(headers.first("Authorization"), "");
    // A browser can send the token only as a password.
    String login =
        given.regionMatches(true, 0, "Basic ", 0, 6)
            ? HttpSyntax.basicCredentials(given.substring(6).strip())
            : null;
    return ControlAccess.bearsToken(
            login == null ? given : "Bearer " + login.substring(login.indexOf(':') + 1), token)
        ? null
        : with(
            with(
                error(
                    401,
                    "Send the header 'Authorization: Bearer TOKEN', with the token of control."),
                "WWW-Authenticate",
                "Bearer"),
            "WWW-Authenticate",
            "Basic realm=\"hrrs\"");
  }

  private HttpMessage change(Route route, String query) {
    try {
      Map<String, String> given =
          ((Location.Store) Location.parse("routes://" + (query.length() < 2 ? "" : query)))
              .parameters("enabled", "duration");
      boolean enabled = Units.bool(given.getOrDefault("enabled", ""));
      Duration duration =
          given.containsKey("duration") ? Units.positiveDuration(given.get("duration")) : null;
      if (!enabled && duration != null) {
        return error(400, "A duration goes with enabled=true.");
      }
      if (!enabled) {
        route.disable();
      } else if (!route.enable(duration)) {
        return error(503, "The process is ending.");
      }
    } catch (IllegalArgumentException invalid) {
      return error(
          400,
          Text.cause(invalid).replace("routes://", "a route")
              + ". Send ?enabled=true or false, and any duration such as 5m.");
    }
    route.awaitSettled(SWITCH_PATIENCE);
    return WholeExchange.page(
        switch (route.status().state()) {
          case RESTARTING, FAILED -> 500;
          case STARTING, STOPPING -> 202;
          default -> 200;
        },
        "application/json",
        reports.json(route));
  }

  private static HttpMessage error(int status, String message) {
    return WholeExchange.page(
        status, "application/json", Json.pretty(json -> json.writeStringField("error", message)));
  }

  private static HttpMessage with(HttpMessage message, String name, String value) {
    return new HttpMessage(
        message.head().withHeaders(message.head().headers().plus(name, value)),
        message.payload(),
        message.trailers());
  }

  @Override
  public void close() {
    listener.drain(Duration.ofSeconds(1));
    listener.close();
    workers.shutdownNow();
  }

  private final class Exchange extends WholeExchange {
    Exchange(HttpStream stream) {
      super(stream, new AtomicLong(), 0);
      stream.limitSilence(HttpServer.IDLE_NANOS);
    }

    @Override
    protected void onRequest(HttpMessage request) {
      Connection connection = stream.connection();
      workers.execute(
          () -> {
            HttpMessage response = answer(request.head(), connection.remote().getAddress());
            connection.loop().execute(() -> respond(response));
          });
    }
  }
}
