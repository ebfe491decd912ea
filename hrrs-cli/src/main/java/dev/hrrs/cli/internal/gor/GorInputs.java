package dev.hrrs.cli.internal.gor;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/** A route for each input. */
final class GorInputs {
  /** GoReplay listens everywhere unless it is given an address, and its senders count on that. */
  private static final String EVERYWHERE = "0.0.0.0";

  private GorInputs() {}

  static List<RouteDraft> of(GorArguments arguments, boolean binary) throws IOException {
    List<RouteDraft> routes = new ArrayList<>();
    for (Plugin raw : Plugin.all(arguments, "input-raw")) {
      routes.add(GorCapture.route(raw, arguments, binary));
    }
    for (Plugin file : Plugin.all(arguments, "input-file")) {
      routes.add(
          paced(file, arguments)
              .put("loop", arguments.isOn("input-file-loop"))
              .put("gor-binary", binary));
    }
    for (Plugin tcp : Plugin.all(arguments, "input-tcp")) {
      routes.add(
          tcp.route()
              .put("input", "gor-tcp://" + tcp.hostAndPort(EVERYWHERE) + identity(arguments))
              .put("gor-binary", binary));
    }
    for (Plugin http : Plugin.all(arguments, "input-http")) {
      routes.add(http.route().put("input", "mirror://" + http.hostAndPort(EVERYWHERE)));
    }
    for (Plugin dummy : Plugin.all(arguments, "input-dummy")) {
      routes.add(dummy.route().put("input", "timer://?every=1s&get=/"));
    }
    RouteDraft topic = GorKafka.input(arguments);
    if (topic != null) {
      routes.add(topic.put("gor-binary", binary));
    }
    routes.forEach(
        route ->
            route
                .putLimit("max-payload-size", arguments.size("copy-buffer-size", 0))
                .put("strict", arguments.isOn("strict"))
                .put("prettify-http", arguments.isOn("prettify-http")));
    return routes;
  }

  static RouteDraft paced(Plugin file, GorArguments arguments) {
    Duration maxWait = arguments.duration("input-file-max-wait");
    return file.withoutSpeed()
        .route()
        .put("input", file.file())
        .put("speed", file.speed())
        .put("max-wait", maxWait.isZero() ? null : maxWait);
  }

  private static String identity(GorArguments arguments) {
    if (!arguments.isOn("input-tcp-secure")) {
      return "";
    }
    if (arguments.text("input-tcp-certificate") == null) {
      throw new IllegalArgumentException("--input-tcp-secure needs --input-tcp-certificate");
    }
    return RouteDraft.query(
        "cert",
        arguments.text("input-tcp-certificate"),
        "key",
        arguments.text("input-tcp-certificate-key"));
  }
}
