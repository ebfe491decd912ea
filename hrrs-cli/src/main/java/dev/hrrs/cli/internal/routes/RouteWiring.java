package dev.hrrs.cli.internal.routes;

import dev.hrrs.api.spi.Text;
import dev.hrrs.pipeline.spi.ListenAddress;
import dev.hrrs.pipeline.spi.route.RouteGraph;
import dev.hrrs.streams.spi.Location;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Joins the routes, and refuses a cycle, or a port or file that two of them would use. */
final class RouteWiring {
  /** The route is null for the control endpoint and the broker. */
  private record Claim(ListenAddress address, YamlValue source, @Nullable RouteDefinition route) {}

  private final Map<String, RouteDefinition> routes;
  private final List<Claim> claims = new ArrayList<>();
  private final Map<String, YamlValue> files = new HashMap<>();
  private final RouteGraph graph;

  RouteWiring(Map<String, RouteDefinition> routes) {
    this.routes = routes;
    graph = new RouteGraph(routes.keySet());
  }

  void claim(YamlValue listen) {
    claim(ListenAddress.parse("tcp", listen.text()), listen, null);
  }

  private void claim(
      @Nullable ListenAddress address, YamlValue source, @Nullable RouteDefinition route) {
    if (address == null) {
      return;
    }
    for (Claim earlier : claims) {
      if (earlier.address().collidesWith(address)) {
        throw source.invalid(
            address + " is used twice; " + earlier.source().place() + " listens there too");
      }
    }
    claims.add(new Claim(address, source, route));
  }

  private void claimFile(String name, YamlValue source) {
    YamlValue earlier = files.putIfAbsent(name, source);
    if (earlier != null) {
      throw source.invalid(
          name
              + " is used twice, also at "
              + earlier.place()
              + "; to share an output, give it a route of its own and send to that with route://");
    }
  }

  RouteGraph connect() {
    routes.values().forEach(this::claimAll);
    for (RouteDefinition route : routes.values()) {
      route.outputs.forEach(output -> connect(route, output));
    }
    for (RouteDefinition answering : routes.values()) {
      if (answering.outputs.stream()
          .anyMatch(output -> output.toString().equalsIgnoreCase("reply://"))) {
        routes
            .values()
            .forEach(route -> route.needsPeers |= graph.reaches(route.name(), answering.name()));
      }
    }
    routes.values().forEach(this::connectTargets);
    routes.values().forEach(this::connectTopics);
    return graph;
  }

  private void claimAll(RouteDefinition route) {
    for (RouteDefinition.Endpoint input : route.inputs) {
      if (input.route() != null && !input.route().equals(route.name())) {
        throw input
            .source()
            .invalid(
                "route:// is an output; give the route "
                    + input.route()
                    + " the output route://"
                    + route.name());
      }
      if (input.location() instanceof Location.Store store
          && isMqtt(store)
          && route.keys.containsKey("client-id")) {
        YamlValue id = route.keys.get("client-id");
        YamlValue earlier =
            files.putIfAbsent(
                ListenAddress.ofOutput(store) + " " + store.uri().getHost() + " " + id.text(), id);
        if (earlier != null) {
          throw id.invalid(
              "this client id is used twice on one broker, also at "
                  + earlier.place()
                  + "; each would get the other's messages");
        }
      }
      if (input.location() instanceof Location.Store store) {
        claim(ListenAddress.ofInput(store), input.source(), route);
      } else if (input.location() instanceof Location.Standard) {
        claimFile("standard input", input.source());
      }
    }
    Stream.of("listen", "metrics-listen")
        .map(route.keys::get)
        .filter(Objects::nonNull)
        .forEach(listen -> claim(ListenAddress.parse("tcp", listen.text()), listen, route));
    for (RouteDefinition.Endpoint output : route.outputs) {
      if (output.location() instanceof Location.Local local && !local.isStream()) {
        claimFile(local.path().normalize().toString(), output.source());
      } else if (output.location() instanceof Location.Standard) {
        claimFile("standard output", output.source());
      }
    }
  }

  private void connect(RouteDefinition sender, RouteDefinition.Endpoint output) {
    RouteDefinition receiver =
        output.route() != null
            ? routes.get(output.route())
            : output.location() instanceof Location.Store store
                ? listenerAt(ListenAddress.ofOutput(store))
                : null;
    if (receiver == null && output.route() != null) {
      throw output
          .source()
          .invalid(
              "there is no route "
                  + Text.quote(output.route())
                  + "; there are "
                  + String.join(", ", routes.keySet()));
    }
    if (receiver != null) {
      connect(sender, receiver, output.source());
      if (output.route() != null) {
        receiver.takeFrom(output);
      }
    }
  }

  private void connectTargets(RouteDefinition sender) {
    Stream.of("target", "baseline", "candidate")
        .map(sender.keys::get)
        .filter(Objects::nonNull)
        .flatMap(value -> value.items().stream())
        .forEach(
            url -> {
              RouteDefinition receiver =
                  listenerAt(
                      ListenAddress.parse(
                          "tcp",
                          url.text()
                              .replaceFirst("^[\\w-]+://", "")
                              .replaceFirst("[/?][^@]*$", "")));
              if (receiver != null) {
                connect(sender, receiver, url);
              }
            });
  }

  private @Nullable RouteDefinition listenerAt(@Nullable ListenAddress address) {
    return claims.stream()
        .filter(
            claim -> address != null && claim.route() != null && claim.address().receives(address))
        .map(Claim::route)
        .findFirst()
        .orElse(null);
  }

  private void connect(RouteDefinition sender, RouteDefinition receiver, YamlValue source) {
    List<String> cycle = graph.connect(sender.name(), receiver.name());
    if (!cycle.isEmpty()) {
      throw source.invalid("the routes form a cycle: " + String.join(" -> ", cycle));
    }
  }

  private static boolean isMqtt(Location.Store store) {
    return store.uri().getScheme().matches("(?i)mqtts?");
  }

  /** Where an output's topic is fixed. One that a script sets is checked as it is published. */
  private void connectTopics(RouteDefinition sender) {
    boolean subscribes =
        sender.inputs.stream()
            .anyMatch(
                input ->
                    input.location() instanceof Location.Store store
                        && isMqtt(store)
                        && store.uri().getPath().length() < 2);
    for (RouteDefinition.Endpoint output : sender.outputs) {
      for (String topic : topicsOf(output, subscribes ? null : sender.keys.get("topic"))) {
        for (RouteDefinition receiver : routes.values()) {
          if (receiver.inputs.stream()
              .flatMap(input -> topicsOf(input, receiver.keys.get("topic")).stream())
              .anyMatch(
                  filter ->
                      topic.matches(
                          ("\\Q" + filter + "\\E")
                              .replace("+", "\\E[^/]*\\Q")
                              .replace("#", "\\E.*\\Q")))) {
            connect(sender, receiver, output.source());
          }
        }
      }
    }
  }

  /** Each after its broker's address. */
  private static List<String> topicsOf(RouteDefinition.Endpoint end, @Nullable YamlValue flag) {
    if (!(end.location() instanceof Location.Store store) || !isMqtt(store)) {
      return List.of();
    }
    String broker = store.name().replace("localhost", "127.0.0.1");
    return store.uri().getPath().length() > 1
        ? List.of(broker)
        : flag == null
            ? List.of()
            : flag.items().stream()
                .map(topic -> broker.replaceFirst("/$", "") + "/" + topic.text())
                .toList();
  }
}
