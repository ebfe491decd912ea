package dev.hrrs.cli.internal.routes;

import static java.util.Objects.requireNonNull;

import dev.hrrs.api.spi.Text;
import dev.hrrs.net.spi.TargetUrl;
import dev.hrrs.pipeline.spi.route.RouteGraph;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A routes file, or the files of a directory, read and checked. */
public final class RoutesFile {
  private final Map<String, RouteDefinition> routes = new LinkedHashMap<>();
  private final Map<String, YamlValue> services = new HashMap<>();
  private final @Nullable ControlSettings control;
  private final @Nullable BrokerSettings broker;
  private final RouteGraph graph;

  /** Nothing is started. */
  public static RoutesFile read(Path path, Map<String, Supplier<RoutableCommand>> commands)
      throws IOException {
    List<YamlValue> files = new ArrayList<>();
    for (Path file : filesOf(path)) {
      files.add(YamlValue.read(file));
    }
    return new RoutesFile(path, files, commands);
  }

  /** As if this text were in a file of this name. */
  public static RoutesFile parse(
      Path name, String text, Map<String, Supplier<RoutableCommand>> commands) throws IOException {
    return new RoutesFile(name, List.of(YamlValue.parse(name, text)), commands);
  }

  private RoutesFile(
      Path path, List<YamlValue> files, Map<String, Supplier<RoutableCommand>> commands)
      throws IOException {
    for (YamlValue file : files) {
      for (YamlValue entry : file.entries("routes", "control", "mqtt-broker").values()) {
        if (entry.key().equals("routes")) {
          entry.entries().values().forEach(route -> add(new RouteDefinition(route, commands)));
        } else if (services.putIfAbsent(entry.key(), entry) != null) {
          throw entry.invalid(
              entry.key()
                  + " is already given at "
                  + requireNonNull(services.get(entry.key())).place());
        }
      }
    }
    YamlValue controlled = services.get("control");
    YamlValue brokered = services.get("mqtt-broker");
    control = controlled == null ? null : ControlSettings.of(controlled);
    broker = brokered == null ? null : BrokerSettings.of(brokered);
    if (routes.isEmpty() && broker == null) {
      throw new IllegalArgumentException(path + ": it names no route under 'routes'");
    }
    RouteWiring wiring = new RouteWiring(routes);
    if (control != null) {
      wiring.claim(control.listen());
    }
    if (broker != null) {
      wiring.claim(broker.listen());
    }
    graph = wiring.connect();
    routes.values().forEach(RouteDefinition::check);
  }

  private static List<Path> filesOf(Path path) throws IOException {
    if (!Files.isDirectory(path)) {
      return List.of(path);
    }
    try (Stream<Path> all = Files.list(path)) {
      List<Path> files =
          all.filter(
                  file ->
                      file.getFileName().toString().matches("(?i)[^.].*\\.ya?ml")
                          && Files.isRegularFile(file))
              .sorted()
              .toList();
      if (files.isEmpty()) {
        throw new IOException(path + ": the directory holds no .yaml or .yml file");
      }
      return files;
    }
  }

  private void add(RouteDefinition route) {
    RouteDefinition earlier = routes.putIfAbsent(route.name(), route);
    if (earlier != null) {
      throw route.source.invalid(
          "the route " + route.name() + " is already given at " + earlier.source.place());
    }
  }

  public Map<String, RouteDefinition> routes() {
    return routes;
  }

  public RouteGraph graph() {
    return graph;
  }

  public @Nullable ControlSettings control() {
    return control;
  }

  public @Nullable BrokerSettings broker() {
    return broker;
  }

  /** What a route takes its records from. */
  List<String> sourcesOf(RouteDefinition route) {
    Stream<String> others =
        routes.values().stream()
            .filter(
                sender ->
                    sender.outputs.stream().anyMatch(output -> route.name().equals(output.route())))
            .map(sender -> "route " + sender.name());
    YamlValue listen = route.keys.get("listen");
    return Stream.of(
            route.inputs.stream().filter(input -> input.route() == null).map(Object::toString),
            others,
            Stream.ofNullable(listen).map(port -> "listen " + port.text()))
        .flatMap(each -> each)
        .toList();
  }

  /** What it sends to, without passwords. */
  List<String> destinationsOf(RouteDefinition route) {
    Stream<String> targets =
        Stream.of("target", "baseline", "candidate")
            .map(route.keys::get)
            .filter(Objects::nonNull)
            .flatMap(value -> value.items().stream())
            .map(
                url ->
                    url.key()
                        + " "
                        + (url.text().matches("(env|file):.*")
                            ? url.text()
                            : TargetUrl.parse(url.text())));
    return Stream.concat(targets, route.outputs.stream().map(Object::toString)).toList();
  }

  /** The graph, as {@code --check} prints it. */
  public String describe() {
    StringBuilder text = new StringBuilder();
    if (control != null) {
      text.append("control: ").append(control.listen().text()).append('\n');
    }
    if (broker != null) {
      text.append("mqtt-broker: ").append(broker.listen().text()).append('\n');
    }
    for (RouteDefinition route : routes.values()) {
      text.append(route.name())
          .append(": ")
          .append(route.command)
          .append(route.isEnabled() ? "\n" : ", not enabled\n");
      sourcesOf(route)
          .forEach(source -> text.append("  <- ").append(Text.printable(source)).append('\n'));
      destinationsOf(route)
          .forEach(
              destination -> text.append("  -> ").append(Text.printable(destination)).append('\n'));
    }
    return text.toString();
  }
}
