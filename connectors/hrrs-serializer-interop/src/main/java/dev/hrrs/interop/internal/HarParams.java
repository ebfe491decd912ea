package dev.hrrs.interop.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.hrrs.api.spi.HttpSyntax;
import dev.hrrs.content.spi.json.Json;
import dev.hrrs.content.spi.json.JsonObject;
import java.net.URLEncoder;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Rebuilds a request's body from {@code params}, for an entry that has no text. */
final class HarParams {

  private static final Pattern VALID_IN_FORM = Pattern.compile("(?:[!-$'-~]|%\\p{XDigit}{2})*+");
  private static final Pattern ENCODED = Pattern.compile("(?=.*%)(?:[\\w.~*+-]|%\\p{XDigit}{2})++");

  private HarParams() {}

  /** {@code size} is that of the body that was sent, or -1. */
  static String toBody(List<HarFields.Pair> params, String type, long size) {
    String boundary = HttpSyntax.boundary(type);
    if (boundary != null) {
      return multipart(params, boundary);
    }
    return isJson(type) ? json(params) : form(params, size);
  }

  static boolean isJson(String type) {
    return HttpSyntax.mediaType(type).matches(".*[/+]json");
  }

  /** chrome-har takes a JSON object apart, and repeats the name for each item of an array. */
  private static String json(List<HarFields.Pair> params) {
    Map<String, List<@Nullable Object>> values = new LinkedHashMap<>();
    params.forEach(
        param ->
            values.computeIfAbsent(param.name(), name -> new ArrayList<>()).add(param.value()));
    Map<String, @Nullable Object> fields = new LinkedHashMap<>();
    values.forEach((name, items) -> fields.put(name, items.size() == 1 ? items.get(0) : items));
    return Json.value(fields);
  }

  /**
   * Chrome leaves parameters as they were sent, and the others decode them. The size tells which.
   */
  private static String form(List<HarFields.Pair> params, long size) {
    String asGiven = join(params, UnaryOperator.identity());
    String encoded = join(params, text -> URLEncoder.encode(text, UTF_8));
    boolean mayBeEncoded =
        params.stream()
            .allMatch(param -> VALID_IN_FORM.matcher(param.name() + param.text()).matches());
    String guess =
        mayBeEncoded && asGiven.contains("%")
            ? asGiven
            : join(
                params,
                text -> ENCODED.matcher(text).matches() ? text : URLEncoder.encode(text, UTF_8));
    boolean keepsItsFields = params.stream().noneMatch(param -> param.text().contains("&"));
    return Stream.of(guess, encoded, encoded.replace("+", "%20"), keepsItsFields ? asGiven : guess)
        .filter(body -> body.getBytes(UTF_8).length == size)
        .findFirst()
        .orElse(guess);
  }

  private static String join(List<HarFields.Pair> params, UnaryOperator<String> encoding) {
    return params.stream()
        .map(param -> encoding.apply(param.name()) + "=" + encoding.apply(param.text()))
        .collect(Collectors.joining("&"));
  }

  private static String multipart(List<HarFields.Pair> params, String boundary) {
    StringBuilder body = new StringBuilder();
    for (HarFields.Pair param : params) {
      JsonObject details = param.details();
      body.append("--")
          .append(boundary)
          .append("\r\nContent-Disposition: form-data; name=")
          .append(quoted(param.name()));
      if (details.has("fileName")) {
        body.append("; filename=").append(quoted(details.text("fileName")));
      }
      if (details.has("contentType")) {
        body.append("\r\nContent-Type: ").append(details.text("contentType"));
      }
      body.append("\r\n\r\n").append(param.text()).append("\r\n");
    }
    return body + "--" + boundary + "--\r\n";
  }

  private static String quoted(String name) {
    return '"' + name.replace("\"", "%22") + '"';
  }
}
