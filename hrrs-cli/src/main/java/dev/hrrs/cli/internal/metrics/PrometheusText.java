package dev.hrrs.cli.internal.metrics;

import java.math.BigDecimal;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.stream.Stream;

/** Metrics in version 0.0.4 of Prometheus's text format, which wants those of one name together. */
public final class PrometheusText {

  private final Map<String, StringBuilder> families;
  private final String[] common;

  public PrometheusText() {
    this(new LinkedHashMap<>());
  }

  private PrometheusText(Map<String, StringBuilder> families, String... common) {
    this.families = families;
    this.common = common;
  }

  /** Writes into the same text, and gives each metric this label too. */
  public PrometheusText labelled(String name, String value) {
    return new PrometheusText(families, name, value);
  }

  /** {@code labels} are names and values in turn. */
  public void counter(String name, String help, long value, String... labels) {
    line(family(name, "counter", help), name, Long.toString(value), labels);
  }

  public void gauge(String name, String help, long value, String... labels) {
    line(family(name, "gauge", help), name, Long.toString(value), labels);
  }

  void histogram(String name, String help, TimeBuckets times, String... labels) {
    StringBuilder out = family(name, "histogram", help);
    String[] withBound = Arrays.copyOf(labels, labels.length + 2);
    withBound[labels.length] = "le";
    long count = 0;
    for (int i = 0; i < times.counts.length; i++) {
      count += times.counts[i];
      withBound[labels.length + 1] =
          i < TimeBuckets.BOUNDS_MICROS.length ? seconds(TimeBuckets.BOUNDS_MICROS[i]) : "+Inf";
      line(out, name + "_bucket", Long.toString(count), withBound);
    }
    line(out, name + "_sum", seconds(times.sumMicros), labels);
    line(out, name + "_count", Long.toString(count), labels);
  }

  private static String seconds(long micros) {
    return BigDecimal.valueOf(micros, 6).stripTrailingZeros().toPlainString();
  }

  private StringBuilder family(String name, String type, String help) {
    return families.computeIfAbsent(
        name,
        unused ->
            new StringBuilder(
                "# HELP " + name + " " + help + "\n# TYPE " + name + " " + type + "\n"));
  }

  private void line(StringBuilder out, String name, String value, String[] own) {
    String[] labels = Stream.concat(Stream.of(common), Stream.of(own)).toArray(String[]::new);
    out.append(name);
    for (int i = 0; i < labels.length; i += 2) {
      out.append(i == 0 ? '{' : ',')
          .append(labels[i])
          .append("=\"")
          .append(labels[i + 1].replace("\\", "\\\\").replace("\"", "\\\"").replace("\n", "\\n"))
          .append('"');
    }
    out.append(labels.length == 0 ? " " : "} ").append(value).append('\n');
  }

  @Override
  public String toString() {
    return String.join("", families.values());
  }
}
