package dev.hrrs.recorder.spi;

import dev.hrrs.api.Headers;
import dev.hrrs.api.spi.Text;
import dev.hrrs.content.spi.json.Json;
import dev.hrrs.streams.spi.ControlAccess;
import dev.hrrs.streams.spi.Location;
import dev.hrrs.streams.spi.Units;
import dev.hrrs.stub.spi.Stubs;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * What {@code /hrrs} answers, in any web framework. It may wait for the output, and so must not run
 * on an event loop.
 */
public final class ControlEndpoint {
  private static final List<String> PARAMETERS =
      List.of("enabled", "name", "duration", "limit", "sample");

  /**
   * A request to it.
   *
   * @param isDirect whether it came from this machine, and through no proxy
   * @param parameters as the framework parses them
   */
  public record Request(
      String method,
      @Nullable String authorization,
      boolean isDirect,
      @Nullable String query,
      Supplier<Map<String, List<String>>> parameters) {}

  /** Its response. */
  public record Reply(int status, Headers headers, String body) {
    static final Reply DONE = new Reply(204, Headers.EMPTY, "");

    public static Reply text(int status, String message) {
      return of(status, "text/plain;charset=UTF-8", message);
    }

    static Reply of(int status, String type, String body) {
      return new Reply(
          status,
          Headers.of(
              "Content-Type",
              type,
              "Cache-Control",
              "no-store",
              "X-Content-Type-Options",
              "nosniff"),
          body + "\n");
    }

    Reply with(String name, String value) {
      return new Reply(status, headers.plus(name, value), body);
    }
  }

  private ControlEndpoint() {}

  public static Reply answer(Request request, RecorderSettings settings, RecorderControl control) {
    String token = settings.token();
    if (token != null && !ControlAccess.bearsToken(request.authorization(), token)) {
      return Reply.text(
              401,
              "Send the header 'Authorization: Bearer TOKEN', with the value of the HRRS setting"
                  + " 'token'.")
          .with("WWW-Authenticate", "Bearer realm=\"hrrs\"");
    }
    if (token == null && !settings.applicationSecurity() && !request.isDirect()) {
      return Reply.text(
          403,
          "This endpoint answers only direct calls from the same machine, with no forwarding"
              + " header. For other callers, set the HRRS setting 'token' and send it as a bearer"
              + " token, or guard the endpoint yourself and set 'application-security' to true.");
    }
    return switch (request.method()) {
      case "GET", "HEAD" -> Reply.of(200, "application/json", status(control));
      case "PUT" -> change(request, control);
      case "POST" ->
          control.flush()
              ? Reply.DONE
              : Reply.text(
                  503,
                  "The output is stalled or failing. GET shows the counters, and the log the"
                      + " cause.");
      default ->
          Reply.text(
                  405,
                  "Use GET for the state, PUT ?enabled=true or false to switch, and POST to flush.")
              .with("Allow", "GET, HEAD, PUT, POST");
    };
  }

  private static String status(RecorderControl recorder) {
    String name = recorder.getName();
    Stubs stubs = recorder.calls().stubs();
    String dropped =
        recorder.getDropped().entrySet().stream()
            .map(reason -> "\"" + reason.getKey() + "\": " + reason.getValue())
            .collect(Collectors.joining(", "));
    return String.format(
        Locale.ROOT,
        "{\"enabled\": %b, \"recorded\": %d, \"filtered\": %d, \"dropped\": {%s}, \"bytes\": %d,"
            + " \"queue\": %d, \"memory\": %d, \"bodiesRemoved\": %d%s%s}",
        recorder.isEnabled(),
        recorder.getRecorded(),
        recorder.getFiltered(),
        dropped,
        recorder.getBytes(),
        recorder.getQueue(),
        recorder.getMemory(),
        recorder.getBodiesRemoved(),
        name == null ? "" : ", \"name\": " + Json.value(name),
        stubs == null
            ? ""
            : ", \"stubs\": {\"answered\": "
                + stubs.answered()
                + ", \"unmatched\": "
                + stubs.unmatched()
                + "}");
  }

  private static Reply change(Request request, RecorderControl controls) {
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
      return Reply.DONE;
    } catch (IllegalArgumentException invalid) {
      return Reply.text(400, invalid.getMessage() + ".");
    } catch (IOException unreachable) {
      return Reply.text(503, unreachable.getMessage() + ".");
    }
  }

  /** People type {@code sample=10%}, which a container refuses as a broken escape. */
  private static Map<String, String> parameters(Request request) {
    Map<String, String> parameters = new HashMap<>();
    BiConsumer<String, String> add =
        (name, value) -> {
          if (!PARAMETERS.contains(name)) {
            throw new IllegalArgumentException(
                "Unknown parameter "
                    + Text.quote(name)
                    + "; use enabled, name, duration, limit and sample");
          }
          if (value == null || value.isEmpty() || parameters.put(name, value) != null) {
            throw new IllegalArgumentException(name + " needs exactly one value");
          }
        };
    String query = request.query();
    if (query != null && query.matches(".*%(&.*)?")) {
      for (String pair : query.split("&", -1)) {
        String[] parts = pair.split("=", 2);
        add.accept(parts[0], parts.length < 2 ? "" : Location.percentDecode(parts[1]));
      }
    } else {
      request
          .parameters()
          .get()
          .forEach((name, values) -> values.forEach(value -> add.accept(name, value)));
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
}
