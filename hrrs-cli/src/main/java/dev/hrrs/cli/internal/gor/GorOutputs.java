package dev.hrrs.cli.internal.gor;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.ThreadLocalRandom;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A route for each output. */
final class GorOutputs {
  private static final long CHUNK_MESSAGES = 256;
  private static final long CHUNK_BYTES = 32 << 20;
  private static final Duration TIMEOUT = Duration.ofSeconds(5);

  /** A name, less any index of its own, and its last extension. */
  private static final Pattern CHUNK_NAME = Pattern.compile("(?s)^(.*?)(?:_\\d+)?(\\.[^./]*)?\\z");

  /** GoReplay sends every request to a target's own path and query. A bare slash is neither. */
  private static final Pattern FIXED_PATH =
      Pattern.compile("(\\w+://[^/?#]*)(?:/|(?=\\?))([^#@]+)");

  /** They send to a target, and get responses. */
  final List<RouteDraft> replays = new ArrayList<>();

  /** They also take a target's responses, where those are tracked. */
  final List<RouteDraft> stores = new ArrayList<>();

  /** They pass the recorded traffic on to another machine, or drop it. */
  final List<RouteDraft> others = new ArrayList<>();

  private final GorArguments arguments;
  private final String format;

  GorOutputs(GorArguments arguments, boolean binary) {
    this.arguments = arguments;
    format = binary ? "gor-binary" : "gor";
    Plugin.all(arguments, "output-http").forEach(http -> replays.add(http(http)));
    Plugin.all(arguments, "output-binary")
        .forEach(tcp -> replays.add(replay(tcp, "raw-tcp://" + tcp.hostAndPort("127.0.0.1"))));
    Plugin.all(arguments, "output-file").forEach(file -> stores.add(file(file)));
    List<Plugin> dummies = Plugin.all(arguments, "output-dummy");
    if (arguments.isOn("output-stdout") || !dummies.isEmpty()) {
      stores.add(
          new Plugin("output-stdout", "-", dummies.isEmpty() ? null : dummies.get(0).limit())
              .route()
              .put("output", "-")
              .put("format", format));
    }
    Optional.ofNullable(GorKafka.output(arguments)).ifPresent(stores::add);
    for (Plugin tcp : Plugin.all(arguments, "output-tcp")) {
      boolean tls = arguments.isOn("output-tcp-secure");
      others.add(
          tcp.route()
              .put(
                  "output",
                  "gor-tcp://"
                      + tcp.hostAndPort("127.0.0.1")
                      + RouteDraft.query(
                          "tls",
                          tls,
                          "insecure",
                          tls && arguments.isOn("output-tcp-skip-verify"))));
    }
    for (Plugin socket : Plugin.all(arguments, "output-ws")) {
      others.add(
          socket
              .route()
              .put("output", "gor-" + socket.url("ws"))
              .put("insecure", arguments.isOn("output-ws-skip-verify")));
    }
    if (arguments.isOn("output-null")) {
      others.add(new RouteDraft("output-null").put("output", "/dev/null"));
    }
  }

  List<RouteDraft> all() {
    return Stream.of(replays, stores, others).flatMap(List::stream).toList();
  }

  /** The inputs have set the pace, so each request goes as it comes. */
  private RouteDraft replay(Plugin plugin, String target) {
    Duration timeout = arguments.duration(plugin.flag() + "-timeout");
    return plugin
        .route()
        .put("command", "replay")
        .put("target", target)
        .put("speed", "max")
        .put("reorder-time", "0")
        .put("no-correlate", true)
        .put("timeout", timeout.isZero() ? TIMEOUT : timeout)
        .putLimit("connections", arguments.number(plugin.flag() + "-workers", 0));
  }

  private RouteDraft http(Plugin plugin) {
    long redirects = arguments.number("output-http-redirects", 0);
    boolean setsHost =
        arguments.all("http-set-header").stream()
            .anyMatch(header -> header.matches("(?is)\\s*host\\s*:.*"));
    boolean keepsHost = setsHost || arguments.isOn("http-original-host");
    String url = plugin.url("http");
    Matcher fixed = FIXED_PATH.matcher(url);
    boolean hasPath = fixed.matches();
    return replay(plugin, hasPath ? fixed.group(1) : url)
        .put("http-rewrite-url", hasPath ? "^.+:/" + fixed.group(2).replace("$", "$$") : null)
        .put(keepsHost ? "http-original-host" : "host-only", true)
        .put("insecure", arguments.isOn("output-http-skip-verify"))
        .put("redirectStrategy", redirects > 0 ? "LAX" : null)
        .putLimit("max-redirects", redirects)
        .putLimit("max-payload-size", arguments.size("output-http-response-buffer", 0))
        .put("output", elasticsearch());
  }

  private @Nullable String elasticsearch() {
    String given = arguments.text("output-http-elasticsearch");
    return given == null
        ? null
        : "elasticsearch://"
            + given.replaceFirst("^https?://", "")
            + RouteDraft.query("document", "gor", "tls", given.startsWith("https://"));
  }

  private RouteDraft file(Plugin plugin) {
    String name = plugin.file();
    if (name.matches("(?s).*%[rt].*")) {
      throw new IllegalArgumentException(
          "--output-file: %r and %t, for a file of each request or each kind of message, are not"
              + " supported");
    }
    // To GoReplay two percent signs are two, and %i names the process.
    name =
        name.replace("%%", "%%%%")
            .replace(
                "%i", Long.toString(ThreadLocalRandom.current().nextLong(1L << 40, 1L << 41), 36));
    RouteDraft route = plugin.route();
    if (arguments.isOn("output-file-append") || name.startsWith("/dev/")) {
      route.put("output", name);
    } else {
      long size = arguments.size("output-file-size-limit", 0);
      route
          .put("output", CHUNK_NAME.matcher(name).replaceFirst("$1_%i$2"))
          .putLimit("rotate-count", arguments.number("output-file-queue-limit", CHUNK_MESSAGES))
          .putLimit("rotate-size", size > 0 ? size : CHUNK_BYTES);
    }
    return route
        .put("format", format)
        .put("gor-names", true)
        .putLimit("limit-size", arguments.size("output-file-max-size-limit", 0));
  }
}
