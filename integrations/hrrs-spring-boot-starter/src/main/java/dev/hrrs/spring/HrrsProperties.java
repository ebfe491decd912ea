package dev.hrrs.spring;

import static java.util.Objects.requireNonNullElse;

import dev.hrrs.api.spi.Text;
import dev.hrrs.recorder.spi.RecorderSettings;
import dev.hrrs.servlet.HrrsFilter;
import dev.hrrs.servlet.HrrsFilterBuilder;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.bind.Bindable;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.boot.context.properties.source.ConfigurationPropertyName;
import org.springframework.boot.context.properties.source.ConfigurationPropertySource;
import org.springframework.boot.context.properties.source.ConfigurationPropertySources;
import org.springframework.boot.context.properties.source.IterableConfigurationPropertySource;
import org.springframework.context.annotation.Condition;
import org.springframework.context.annotation.ConditionContext;
import org.springframework.context.aot.AbstractAotProcessor;
import org.springframework.core.SpringProperties;
import org.springframework.core.env.Environment;
import org.springframework.core.env.SystemEnvironmentPropertySource;
import org.springframework.core.type.AnnotatedTypeMetadata;

/** Passes {@code hrrs.*} on as text, so that the filter alone decides what a value means. */
final class HrrsProperties {
  private static final ConfigurationPropertyName PREFIX = ConfigurationPropertyName.of("hrrs");
  private static final String ENDPOINT_PATH = "endpoint-path";

  private final Environment environment;
  private final Binder binder;

  HrrsProperties(Environment environment) {
    this.environment = environment;
    this.binder = Binder.get(environment);
  }

  String endpointPath() {
    String path = requireNonNullElse(value(ENDPOINT_PATH), "/hrrs");
    if (!path.matches("(/[\\w.~-]+)+")) {
      throw new IllegalArgumentException(
          "hrrs: invalid setting '"
              + ENDPOINT_PATH
              + "': "
              + Text.quote(path)
              + " is not a path such as /hrrs");
    }
    return path;
  }

  boolean isAnySet() {
    Map<String, String> settings = settings();
    return !settings.isEmpty() && !settings.equals(Map.of("enabled", "false"));
  }

  RecorderSettings toSettings() {
    return new RecorderSettings(settings());
  }

  boolean concernCalls() {
    return isAnySet() && (value("stubs") != null || "true".equalsIgnoreCase(value("outgoing")));
  }

  HrrsFilterBuilder toBuilder() {
    HrrsFilterBuilder builder = HrrsFilter.builder();
    settings().forEach(builder::set);
    return builder;
  }

  private Map<String, String> settings() {
    Map<String, String> settings = new HashMap<>();
    for (String name : RecorderSettings.names()) {
      String value = value(name);
      if (value != null) {
        settings.put(name, value);
      }
    }
    // The filter refuses these by name. A mistyped exclusion must not pass in silence.
    unknownNames().forEach(name -> settings.put(name, ""));
    return settings;
  }

  /** A YAML list comes as its items joined by commas. */
  private @Nullable String value(String name) {
    if (name.startsWith("http-") || name.startsWith("redact")) {
      // Spring would split a single value at the commas in a regex.
      String single = binder.bind(PREFIX.append(name), Bindable.of(String.class)).orElse(null);
      List<String> items =
          single != null
              ? List.of(single)
              : binder.bind(PREFIX.append(name), Bindable.listOf(String.class)).orElse(List.of());
      return items == null || items.isEmpty() ? null : String.join("\n", items);
    }
    if (name.endsWith("paths")
        || name.endsWith("methods")
        || name.endsWith("types")
        || name.endsWith("pass-through")) {
      List<String> items =
          binder.bind(PREFIX.append(name), Bindable.listOf(String.class)).orElse(List.of());
      return items == null || items.isEmpty() ? null : String.join(",", items);
    }
    return binder.bind(PREFIX.append(name), Bindable.of(String.class)).orElse(null);
  }

  private List<String> unknownNames() {
    List<ConfigurationPropertyName> known =
        Stream.concat(RecorderSettings.names().stream(), Stream.of(ENDPOINT_PATH))
            .map(PREFIX::append)
            .toList();
    List<String> unknown = new ArrayList<>();
    for (ConfigurationPropertySource source : ConfigurationPropertySources.get(environment)) {
      // Variables such as HRRS_HOME are none of our business.
      if (source instanceof IterableConfigurationPropertySource names
          && !(source.getUnderlyingSource() instanceof SystemEnvironmentPropertySource)) {
        names.stream()
            .filter(PREFIX::isAncestorOf)
            .filter(name -> !known.contains(name.chop(2)))
            .forEach(name -> unknown.add(name.subName(1).toString()));
      }
    }
    return unknown;
  }

  /** The dependency alone, in an environment that sets nothing, changes nothing. */
  static final class AnyIsSet implements Condition {
    @Override
    public boolean matches(ConditionContext context, AnnotatedTypeMetadata metadata) {
      // What a build sets says nothing of the environment that its result will run in.
      return SpringProperties.getFlag(AbstractAotProcessor.AOT_PROCESSING)
          || new HrrsProperties(context.getEnvironment()).isAnySet();
    }
  }
}
