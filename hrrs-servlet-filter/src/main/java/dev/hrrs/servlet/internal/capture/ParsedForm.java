package dev.hrrs.servlet.internal.capture;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import java.net.URLDecoder;
import java.net.URLEncoder;
import java.nio.charset.Charset;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/** A form that the container parsed from its own stream, where a wrapper never sees the bytes. */
final class ParsedForm {
  private static final int VALUE_OVERHEAD = 64;

  private final Map<String, List<String>> parameters = new LinkedHashMap<>();
  private final @Nullable String query;
  private final Charset charset;
  private long footprint;

  ParsedForm(Map<String, String[]> parsed, @Nullable String query, Charset charset) {
    this.query = query;
    this.charset = charset;
    parsed.forEach(
        (name, values) -> {
          parameters.put(name, Arrays.asList(values.clone()));
          for (String value : values) {
            footprint += VALUE_OVERHEAD + name.length() + (value == null ? 0 : value.length());
          }
        });
  }

  long footprint() {
    return footprint;
  }

  /**
   * An equivalent body. The specification puts a name's query values first, so those are skipped.
   */
  byte[] encode() {
    Map<String, Integer> inQuery = countQueryNames();
    StringJoiner body = new StringJoiner("&");
    parameters.forEach(
        (name, values) ->
            values.stream()
                .skip(inQuery.getOrDefault(name, 0))
                .forEach(
                    value ->
                        body.add(
                            URLEncoder.encode(name, charset)
                                + "="
                                + URLEncoder.encode(requireNonNullElse(value, ""), charset))));
    return body.toString().getBytes(US_ASCII);
  }

  private Map<String, Integer> countQueryNames() {
    Map<String, Integer> counts = new HashMap<>();
    for (String pair : requireNonNullElse(query, "").split("&", -1)) {
      try {
        if (!pair.isEmpty()) {
          counts.merge(URLDecoder.decode(pair.split("=", 2)[0], UTF_8), 1, Integer::sum);
        }
      } catch (IllegalArgumentException badEscape) {
        // The container has left this one out too.
      }
    }
    return counts;
  }
}
