package dev.hrrs.spring;

import java.util.Set;
import java.util.TreeSet;
import org.springframework.core.env.AbstractEnvironment;
import org.springframework.core.env.PropertySource;

/** Tells the compatibility tests which properties the starter asks its environment for. */
public final class StarterPropertyNames {
  private StarterPropertyNames() {}

  /** A property that may be a YAML list also appears with {@code [0]} after its name. */
  public static Set<String> read() {
    Set<String> names = new TreeSet<>();
    AbstractEnvironment environment = new AbstractEnvironment() {};
    environment
        .getPropertySources()
        .addFirst(
            new PropertySource<Object>("recording") {
              @Override
              public Object getProperty(String name) {
                names.add(name);
                return null;
              }
            });
    HrrsProperties properties = new HrrsProperties(environment);
    properties.toBuilder();
    properties.endpointPath();
    return names;
  }
}
