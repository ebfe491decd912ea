package dev.hrrs.servlet;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.io.JsonStringEncoder;
import dev.hrrs.api.spi.Text;
import dev.hrrs.servlet.internal.capture.DispatchTracker;
import dev.hrrs.streams.spi.Location;
import dev.hrrs.streams.spi.Units;
import jakarta.servlet.ServletContext;
import jakarta.servlet.http.HttpServlet;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.stream.Collectors;

/**
 * Controls the application's {@link HrrsFilter}: GET shows its state, {@code PUT ?enabled=true}
 * switches it, and POST flushes it.
 */
public class HrrsServlet extends HttpServlet {
  private static final List<String> PARAMETERS =
      List.of("enabled", "name", "duration", "limit", "sample");

  /** For the container. */
  public HrrsServlet() {}

  /** Whether the endpoint decides who may call it, and does not leave that to the application. */
  public static boolean guardsItself(ServletContext context) {
    return context.getAttribute(HrrsFilter.SERVLET_CONTEXT_ATTRIBUTE_KEY)
            instanceof HrrsFilter filter
        && !filter.settings().applicationSecurity();
  }

  /** Where this servlet is mapped, so that even calls which never reach it go unrecorded. */
  static List<String> mappingsIn(ServletContext context) {
    return context.getServletRegistrations().values().stream()
        .filter(servlet -> HrrsServlet.class.getName().equals(servlet.getClassName()))
        .flatMap(servlet -> servlet.getMappings().stream())
        .toList();
  }

  @Override
  protected void service(HttpServletRequest request, HttpServletResponse response)
      throws IOException {
    DispatchTracker.discard(request);
    if (!(request.getServletContext().getAttribute(HrrsFilter.SERVLET_CONTEXT_ATTRIBUTE_KEY)
        instanceof HrrsFilter filter)) {
      reply(response, 503, "No HrrsFilter is running in this application. Register one for /*.");
      return;
    }
    EndpointGuard.Refusal refusal = EndpointGuard.check(request, filter.settings());
    if (refusal != null) {
      if (refusal.status() == HttpServletResponse.SC_UNAUTHORIZED) {
        response.setHeader("WWW-Authenticate", "Bearer realm=\"hrrs\"");
      }
      reply(response, refusal.status(), refusal.advice());
      return;
    }
    HrrsRecorder recorder = filter.recorder();
    switch (request.getMethod()) {
      case "GET", "HEAD" -> send(response, 200, "application/json", status(recorder));
      case "PUT" -> change(request, response, filter.controls());
      case "POST" -> {
        if (filter.flush()) {
          response.setStatus(204);
        } else {
          reply(
              response,
              503,
              "The output is stalled or failing. GET shows the counters, and the log the cause.");
        }
      }
      default -> {
        response.setHeader("Allow", "GET, HEAD, PUT, POST");
        reply(
            response,
            405,
            "Use GET for the state, PUT ?enabled=true or false to switch, and POST to flush.");
      }
    }
  }

  private static String status(HrrsRecorder recorder) {
    String name = recorder.getName();
    String dropped =
        recorder.getDropped().entrySet().stream()
            .map(reason -> "\"" + reason.getKey() + "\": " + reason.getValue())
            .collect(Collectors.joining(", "));
    return String.format(
        Locale.ROOT,
        "{\"enabled\": %b, \"recorded\": %d, \"filtered\": %d, \"dropped\": {%s}, \"bytes\": %d,"
            + " \"queue\": %d, \"memory\": %d, \"bodiesRemoved\": %d%s}",
        recorder.isEnabled(),
        recorder.getRecorded(),
        recorder.getFiltered(),
        dropped,
        recorder.getBytes(),
        recorder.getQueue(),
        recorder.getMemory(),
        recorder.getBodiesRemoved(),
        name == null
            ? ""
            : ", \"name\": \""
                + new String(JsonStringEncoder.getInstance().quoteAsString(name))
                + "\"");
  }

  private static void change(
      HttpServletRequest request, HttpServletResponse response, RecorderControls controls)
      throws IOException {
    try {
      Map<String, String> parameters = parameters(request);
      String name = parameters.get("name");
      if (!readEnabled(parameters)) {
        controls.setEnabled(false);
        // Whoever stops a recording goes for its records next.
        controls.flush();
        controls.naming().awaitStops(name);
      } else if (name == null) {
        controls.start(
            parameters.get("duration"), parameters.get("limit"), parameters.get("sample"));
      } else {
        controls.startNamed(
            name, parameters.get("duration"), parameters.get("limit"), parameters.get("sample"));
      }
      response.setStatus(204);
    } catch (IllegalArgumentException invalid) {
      reply(response, 400, invalid.getMessage() + ".");
    } catch (IOException unreachable) {
      reply(response, 503, unreachable.getMessage() + ".");
    }
  }

  /** People type {@code sample=10%}, which a container refuses as a broken escape. */
  private static Map<String, String> parameters(HttpServletRequest request) {
    Map<String, String> parameters = new HashMap<>();
    BiConsumer<String, String> add =
        (name, value) -> {
          if (!PARAMETERS.contains(name)) {
            throw new IllegalArgumentException(
                "Unknown parameter "
                    + Text.quote(name)
                    + "; use enabled, name, duration, limit and sample");
          }
          if (value.isEmpty() || parameters.put(name, value) != null) {
            throw new IllegalArgumentException(name + " needs exactly one value");
          }
        };
    String query = request.getQueryString();
    if (query != null && query.matches(".*%(&.*)?")) {
      for (String pair : query.split("&", -1)) {
        String[] parts = pair.split("=", 2);
        add.accept(parts[0], parts.length < 2 ? "" : Location.percentDecode(parts[1]));
      }
    } else {
      request
          .getParameterMap()
          .forEach((name, values) -> List.of(values).forEach(value -> add.accept(name, value)));
    }
    return parameters;
  }

  private static boolean readEnabled(Map<String, String> parameters) {
    String enabled = parameters.get("enabled");
    if (enabled == null || !enabled.matches("(?i)true|false")) {
      throw new IllegalArgumentException(
          "Give enabled=true or enabled=false"
              + (enabled == null ? "" : ", not " + Text.quote(enabled)));
    }
    if (!Units.bool(enabled) && parameters.size() > (parameters.containsKey("name") ? 2 : 1)) {
      throw new IllegalArgumentException("duration, limit and sample go with enabled=true");
    }
    return Units.bool(enabled);
  }

  private static void reply(HttpServletResponse response, int status, String message)
      throws IOException {
    send(response, status, "text/plain;charset=UTF-8", message);
  }

  private static void send(
      HttpServletResponse response, int status, String contentType, String body)
      throws IOException {
    response.setStatus(status);
    response.setContentType(contentType);
    response.setHeader("Cache-Control", "no-store");
    response.setHeader("X-Content-Type-Options", "nosniff");
    response.getOutputStream().write((body + "\n").getBytes(UTF_8));
  }
}
