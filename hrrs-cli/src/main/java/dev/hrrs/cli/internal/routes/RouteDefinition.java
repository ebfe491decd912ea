package dev.hrrs.cli.internal.routes;

import static java.util.Objects.requireNonNull;

import dev.hrrs.api.spi.Text;
import dev.hrrs.cli.internal.metrics.LiveMetrics;
import dev.hrrs.cli.internal.options.PipelineFlags;
import dev.hrrs.cli.internal.process.Console;
import dev.hrrs.cli.internal.process.Launcher;
import dev.hrrs.cli.internal.process.RouteScope;
import dev.hrrs.cli.internal.process.Suggestions;
import dev.hrrs.pipeline.spi.PipelineDescription;
import dev.hrrs.pipeline.spi.route.Route;
import dev.hrrs.pipeline.spi.route.RouteRun;
import dev.hrrs.streams.spi.Location;
import dev.hrrs.streams.spi.Units;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.ParameterException;

/** One route of a file: a command, and its flags. */
public final class RouteDefinition {
  /** These are about the process. */
  private static final Set<String> NO_KEYS =
      Set.of("help", "help-all", "version", "loggerLevelSpecs");

  private static final Pattern FLAG = Pattern.compile("--([\\w.-]*\\w)");

  /** An input or an output, and the line that names it. */
  record Endpoint(Location location, YamlValue source) {
    /** Null unless it is {@code route://NAME}. */
    @Nullable String route() {
      return location instanceof Location.Store store
              && store.uri().getScheme().equalsIgnoreCase("route")
          ? store.name().substring("route://".length())
          : null;
    }

    /** Leaves out any password. */
    @Override
    public String toString() {
      return location instanceof Location.Store store ? store.name() : source.text();
    }
  }

  final YamlValue source;
  final String command;
  final List<Endpoint> inputs = new ArrayList<>();
  final List<Endpoint> outputs = new ArrayList<>();
  final Map<String, YamlValue> keys;
  private final Supplier<RoutableCommand> commands;
  private final List<String> arguments = new ArrayList<>();
  private final boolean enabled;
  private volatile @Nullable LiveMetrics metrics;
  boolean needsPeers;

  RouteDefinition(YamlValue source, Map<String, Supplier<RoutableCommand>> known) {
    this.source = source;
    if (!source.key().matches("[A-Za-z0-9][\\w.-]*")) {
      throw source.invalid(
          "a route's name takes only letters, digits, '-', '_' and '.', not "
              + Text.quote(source.key()));
    }
    keys = source.entries();
    YamlValue named = keys.remove("command");
    YamlValue switched = keys.remove("enabled");
    enabled = switched == null || switched.as(Units::bool);
    command = named == null ? "distill" : named.text();
    Supplier<RoutableCommand> found = known.get(command);
    if (found == null) {
      throw requireNonNull(named)
          .invalid(
              Text.quote(command)
                  + " is not one of the commands "
                  + String.join(", ", new TreeSet<>(known.keySet())));
    }
    commands = found;
    CommandSpec spec = Launcher.commandLine(found.get(), List.of()).getCommandSpec();
    keys.values().forEach(value -> addFlag(spec, value));
  }

  private void addFlag(CommandSpec spec, YamlValue value) {
    OptionSpec flag =
        spec.options().stream()
            .filter(
                option ->
                    PipelineFlags.keyOf(option).equals(value.key())
                        || List.of(option.names()).contains("--" + value.key()))
            .findFirst()
            .orElse(null);
    if (flag == null || NO_KEYS.contains(value.key())) {
      String hint =
          Stream.of("input", "output", "enabled", "command")
              .filter(
                  own ->
                      !value.key().equals(own)
                          && value.key().startsWith(own.substring(0, 3))
                          && Math.abs(own.length() - value.key().length()) < 2)
              .findFirst()
              .map(own -> "did you mean " + own + "?")
              .or(
                  () ->
                      flag != null
                          ? Optional.empty()
                          : Suggestions.forMistyped(
                                  spec, "--" + value.key().replaceFirst("^-+", ""))
                              .map(advice -> advice.replace(" --", " ")))
              .orElse("its keys are the long flags of 'hrrs " + command + " --help'");
      throw value.invalid(
          Text.quote(value.key()) + " is not a key of a " + command + " route; " + hint);
    }
    if (value.key().equals("telegram") && value.isCutByComment()) {
      throw value.invalid(
          "after a space, YAML takes # for the start of a comment; put quotes around the layout");
    }
    if (value.items().size() != 1 && !flag.isMultiValue()) {
      throw value.invalid(value.key() + " takes one value, and no list");
    }
    for (YamlValue item : value.items()) {
      if (flag.arity().max() == 0) {
        if (item.as(Units::bool)) {
          arguments.add(flag.longestName());
        }
        continue;
      }
      String text = item.as(given -> RelativePaths.resolve(flag, given, item.directory()));
      arguments.add(flag.longestName() + "=" + text);
      String key = PipelineFlags.keyOf(flag);
      if (key.equals("input") || key.equals("output")) {
        (key.equals("input") ? inputs : outputs)
            .add(
                new Endpoint(
                    item.as(
                        given ->
                            Location.parse(
                                new PipelineDescription().add(key, text).all(key).get(0))),
                    item));
      }
    }
  }

  public String name() {
    return source.key();
  }

  public boolean isEnabled() {
    return enabled;
  }

  /** Of its latest run. */
  @Nullable LiveMetrics metrics() {
    return metrics;
  }

  /** Makes it read what the route of {@code output} sends it. */
  void takeFrom(Endpoint output) {
    if (command.equals("proxy")) {
      throw output.source().invalid(output + " is a proxy, which takes no input");
    }
    if (inputs.stream().noneMatch(input -> name().equals(input.route()))) {
      inputs.add(output);
      arguments.add("--inputUri=route://" + name());
    }
  }

  /** Finds what its command would refuse, and names the line. */
  void check() {
    if (inputs.isEmpty() && !command.equals("proxy")) {
      throw source.invalid(
          "the route "
              + name()
              + " has no input, and no route has route://"
              + name()
              + " as an output");
    }
    try {
      scope(false, null)
          .call(
              () -> {
                parse().check();
                return true;
              });
    } catch (RuntimeException unexpected) {
      throw unexpected instanceof IllegalArgumentException
              || unexpected instanceof ParameterException
          ? located(unexpected)
          : unexpected;
    } catch (Exception refused) {
      throw located(refused);
    }
  }

  private IllegalArgumentException located(Exception refused) {
    String message = Text.cause(refused);
    Stream<YamlValue> byFlag =
        FLAG.matcher(message).results().map(flag -> keys.get(flag.group(1).replace("Uri", "")));
    Stream<YamlValue> byLocation =
        Stream.concat(inputs.stream(), outputs.stream())
            .filter(
                end ->
                    end.location() instanceof Location.Store store
                        && (message.contains(store.name())
                            || message.contains(store.uri().getScheme() + "://")))
            .sorted(Comparator.comparing(end -> !message.contains(end.toString())))
            .map(Endpoint::source);
    Stream<YamlValue> byValue =
        keys.values().stream()
            .flatMap(value -> value.items().stream())
            .filter(item -> item.text().length() > 2 && message.contains(item.text()));
    YamlValue where =
        Stream.of(byFlag, byLocation, byValue)
            .flatMap(each -> each)
            .filter(Objects::nonNull)
            .findFirst()
            .orElse(source);
    return where.invalid("route " + name() + ": " + message);
  }

  private RoutableCommand parse() {
    RoutableCommand fresh = commands.get();
    Launcher.commandLine(fresh, List.of())
        .setAllowOptionsAsOptionParameters(true)
        .parseArgs(arguments.toArray(String[]::new));
    return fresh;
  }

  private RouteScope scope(boolean watched, @Nullable RouteRun run) {
    return new RouteScope(
        name(), source.directory(), needsPeers, watched, run, latest -> metrics = latest);
  }

  /** {@code watched} says that its metrics are served. */
  public Route toRoute(boolean watched) {
    return toRoute(watched, UnaryOperator.identity());
  }

  /** Each run goes through {@code around}. */
  public Route toRoute(boolean watched, UnaryOperator<RouteRun.Command> around) {
    return new Route(
        name(),
        around.apply(run -> scope(watched, run).call(() -> parse().call())),
        notice -> Console.warn(name() + ": " + notice));
  }
}
