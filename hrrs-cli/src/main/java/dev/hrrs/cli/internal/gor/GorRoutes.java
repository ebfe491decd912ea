package dev.hrrs.cli.internal.gor;

import dev.hrrs.api.spi.Text;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The routes of a command line. Records go from the inputs through the middleware and then the
 * rules, as in GoReplay, to the outputs.
 */
public final class GorRoutes {
  private static final Pattern FRACTION = Pattern.compile("(?s)(.*:) *(\\d{1,9})/([1-9]\\d{0,8})");

  private static final List<String> SETTINGS = List.of("http-set-header", "http-set-param");

  private final GorArguments arguments;
  private final List<RouteDraft> routes = new ArrayList<>();
  private final List<String> notices = new ArrayList<>();

  public GorRoutes(GorArguments arguments) throws IOException {
    this.arguments = arguments;
    List<String> idle = arguments.idleFlags();
    if (!idle.isEmpty()) {
      notices.add(
          String.join(", ", idle)
              + (idle.size() == 1 ? " has" : " have")
              + " no meaning here, and no effect");
    }
    boolean binary = isBinary();
    List<RouteDraft> inputs = GorInputs.of(arguments, binary);
    GorOutputs outputs = new GorOutputs(arguments, binary);
    if (arguments.isOn("input-file-dry-run") && !arguments.all("input-file").isEmpty()) {
      for (Plugin file : Plugin.all(arguments, "input-file")) {
        routes.add(
            GorInputs.paced(file, arguments)
                .put("command", "replay")
                .put("dry-run", true)
                .put("gor-binary", binary)
                .put("target", binary ? "raw-tcp://127.0.0.1:1" : "http://127.0.0.1"));
      }
      number(routes);
    } else if (inputs.isEmpty() || outputs.all().isEmpty()) {
      throw new IllegalArgumentException(
          "give at least one input and one output, as in: gor --input-raw :8080 --output-stdout");
    } else {
      connect(inputs, outputs);
    }
  }

  private boolean isBinary() {
    String protocol = arguments.value("input-raw-protocol", "http", text -> text);
    if (!protocol.matches("http|binary")) {
      throw new IllegalArgumentException(
          "--input-raw-protocol: " + Text.quote(protocol) + " is not http or binary");
    }
    boolean binary = protocol.equals("binary") || !arguments.all("output-binary").isEmpty();
    Optional<String> needsHttp =
        Stream.concat(
                GorFlags.RULES.stream(),
                Stream.of("output-http", "middleware", "input-http", "input-dummy"))
            .filter(flag -> arguments.text(flag) != null)
            .findFirst();
    if (binary && needsHttp.isPresent()) {
      throw new IllegalArgumentException(
          "--" + needsHttp.get() + " is not supported with the binary protocol or --output-binary");
    }
    return binary;
  }

  private void connect(List<RouteDraft> inputs, GorOutputs outputs) {
    List<RouteDraft> receivers = outputs.all();
    number(inputs);
    number(receivers);
    boolean tracked = false;
    for (RouteDraft replay : outputs.replays) {
      if (arguments.isOn(replay.kind + "-track-response")) {
        tracked = true;
        replay.put("prettify-http", arguments.isOn("prettify-http")).sendTo(outputs.stores);
      }
      replay.put("mark-replayed", replay.has("output"));
    }
    routes.addAll(receivers);
    RouteDraft rules = rules(receivers.size());
    if (rules != null) {
      receivers = before(receivers, rules);
    }
    // GoReplay's filters see what it has set, and ours come first.
    RouteDraft settings = new RouteDraft("settings");
    arguments.all("http-set-header").forEach(header -> settings.put("http-set-header", header));
    // GoReplay puts a value into the URL as it is, where a plus is a space.
    arguments
        .all("http-set-param")
        .forEach(pair -> settings.put("http-set-param", pair.replace('+', ' ')));
    boolean sets = SETTINGS.stream().anyMatch(settings::has);
    if (sets) {
      receivers = before(receivers, settings);
    }
    String middleware = arguments.text("middleware");
    if (middleware != null && tracked) {
      giveToEachTarget(middleware, outputs, rules != null || sets);
    } else if (middleware != null) {
      receivers =
          before(
              receivers,
              new RouteDraft("middleware")
                  .put("middleware", middleware)
                  .put("middleware-any-order", true));
    }
    for (RouteDraft input : inputs) {
      input.sendTo(receivers);
    }
    routes.addAll(0, inputs);
  }

  private List<RouteDraft> before(List<RouteDraft> receivers, RouteDraft sender) {
    sender.sendTo(receivers);
    routes.add(0, sender);
    return List.of(sender);
  }

  /** Only a replay's own middleware hears the target's responses. */
  private void giveToEachTarget(String middleware, GorOutputs outputs, boolean hasRules) {
    if (outputs.all().stream().anyMatch(output -> !output.kind.matches("output-(http|null)"))) {
      throw new IllegalArgumentException(
          "--middleware with --output-http-track-response is supported only where every output is"
              + " --output-http; the others would get traffic that it has not seen");
    }
    outputs.replays.forEach(replay -> replay.put("middleware", middleware));
    if (outputs.replays.size() > 1) {
      notices.add(
          "each --output-http gets a middleware process of its own, which hears that target's"
              + " responses");
    }
    if (hasRules) {
      notices.add(
          "with --output-http-track-response, the --http- rules apply before the middleware");
    }
  }

  /** Null if every record simply goes to every output. */
  private @Nullable RouteDraft rules(int outputs) {
    RouteDraft route = new RouteDraft("rules");
    for (String rule : GorFlags.RULES) {
      if (!SETTINGS.contains(rule)) {
        arguments
            .all(rule)
            .forEach(
                value -> route.put(rule, rule.endsWith("-limiter") ? asPercent(value) : value));
      }
    }
    if (arguments.isOn("split-output") && outputs > 1) {
      route
          .put("split", true)
          .put("session-key", arguments.isOn("recognize-tcp-sessions") ? "connection" : "none");
    }
    return route.has("split") || GorFlags.RULES.stream().anyMatch(route::has) ? route : null;
  }

  /** GoReplay rounds a fraction down to a whole percentage. */
  private static String asPercent(String limiter) {
    Matcher fraction = FRACTION.matcher(limiter);
    return fraction.matches()
        ? fraction.group(1)
            + 100 * Long.parseLong(fraction.group(2)) / Long.parseLong(fraction.group(3))
            + "%"
        : limiter;
  }

  private static void number(List<RouteDraft> routes) {
    Map<String, Integer> counts = new HashMap<>();
    for (RouteDraft route : routes) {
      int count = counts.merge(route.kind, 1, Integer::sum);
      route.name = count == 1 ? route.kind : route.kind + "-" + count;
    }
  }

  public List<String> notices() {
    return notices;
  }

  /** A routes file. Without its {@code secrets} it names variables in their place. */
  public String toYaml(boolean secrets) {
    return routes.stream()
        .map(route -> route.toYaml(secrets))
        .collect(Collectors.joining("", processFlags() + "routes:\n", ""));
  }

  /** Comments on the flags that no route can hold. */
  private String processFlags() {
    Duration exitAfter = arguments.duration("exit-after");
    return (exitAfter.isZero()
            ? ""
            : "# To end as gor would: hrrs run FILE --exit-after "
                + RouteDraft.text(exitAfter)
                + "\n")
        + (arguments.isOn("stats") ? "# The lines of --stats are printed only by hrrs gor.\n" : "");
  }
}
