package dev.hrrs.rules.internal.select;

import dev.hrrs.api.Header;
import dev.hrrs.api.Headers;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.spi.HttpSyntax;
import dev.hrrs.api.spi.Text;
import dev.hrrs.rules.spi.RecordValues;
import dev.hrrs.rules.spi.SafeRegex;
import dev.hrrs.rules.spi.TrackedRule;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;

/** The rules that change a request's target and headers. */
public final class RewriteRules {
  public static final List<String> NAMES =
      List.of(
          "http-rewrite-url",
          "http-rewrite-header",
          "http-remove-header",
          "http-remove-param",
          "http-set-header",
          "http-set-param");

  private record UrlRewrite(TrackedRule rule, SafeRegex pattern, UnaryOperator<String> replace) {}

  private final List<UrlRewrite> urls = new ArrayList<>();
  private final List<UnaryOperator<HttpRequestRecord>> changes = new ArrayList<>();
  private final List<UnaryOperator<HttpRequestRecord>> removals = new ArrayList<>();
  private final List<UnaryOperator<HttpRequestRecord>> settings = new ArrayList<>();

  public void add(TrackedRule rule) {
    switch (rule.name()) {
      case "http-rewrite-url" -> {
        int colon = separator(rule.value(), ':', "regex:replacement");
        SafeRegex pattern = new SafeRegex(rule.value().substring(0, colon));
        urls.add(
            new UrlRewrite(rule, pattern, pattern.replacing(rule.value().substring(colon + 1))));
      }
      case "http-rewrite-header" -> changes.add(rewriteHeader(rule));
      case "http-remove-header" -> {
        String name = headerName(rule.value().strip());
        removals.add(
            record ->
                rule.note(record.headers().first(name) != null)
                    ? record.toBuilder().headers(record.headers().without(name)).build()
                    : record);
      }
      case "http-remove-param" ->
          removals.add(
              record -> {
                String uri = QueryParameters.with(record.uri(), rule.value(), null);
                return rule.note(!uri.equals(record.uri()))
                    ? RecordValues.withUri(record, uri)
                    : record;
              });
      case "http-set-header" -> {
        List<String> parts = rule.split(":", "name: value");
        String name = headerName(parts.get(0));
        if (parts.get(1).lines().count() > 1) {
          throw new IllegalArgumentException("a header's value cannot hold a line break");
        }
        rule.note(true);
        settings.add(
            record ->
                record.toBuilder().headers(record.headers().with(name, parts.get(1))).build());
      }
      case "http-set-param" -> {
        List<String> parts = rule.split("=", "name=value");
        rule.note(true);
        settings.add(
            record ->
                RecordValues.withUri(
                    record, QueryParameters.with(record.uri(), parts.get(0), parts.get(1))));
      }
      default -> throw new IllegalArgumentException("there is no rule " + Text.quote(rule.name()));
    }
  }

  private static UnaryOperator<HttpRequestRecord> rewriteHeader(TrackedRule rule) {
    List<String> parts = rule.split(":", "name: regex,replacement");
    String name = headerName(parts.get(0));
    int comma = separator(parts.get(1), ',', "name: regex,replacement");
    SafeRegex pattern = new SafeRegex(parts.get(1).substring(0, comma));
    UnaryOperator<String> replace = pattern.replacing(parts.get(1).substring(comma + 1));
    return record ->
        record.headers().first(name) == null
            ? record
            : record.toBuilder()
                .headers(
                    Headers.of(
                        record.headers().asList().stream()
                            .map(
                                header ->
                                    header.is(name) && rule.note(pattern.isFoundIn(header.value()))
                                        ? new Header(header.name(), replace.apply(header.value()))
                                        : header)
                            .toList()))
                .build();
  }

  private static String headerName(String name) {
    if (!HttpSyntax.isToken(name)) {
      throw new IllegalArgumentException(Text.quote(name) + " is not a header's name");
    }
    return name;
  }

  /** The first one that is neither escaped nor inside brackets of the regex. */
  private static int separator(String text, char wanted, String form) {
    int depth = 0;
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      if (c == wanted && depth <= 0 && i > 0) {
        return i;
      }
      depth += "([{".indexOf(c) >= 0 ? 1 : ")]}".indexOf(c) >= 0 ? -1 : 0;
      i += c == '\\' ? 1 : 0;
    }
    throw new IllegalArgumentException(Text.quote(text) + " is not " + form);
  }

  public HttpRequestRecord rewrite(HttpRequestRecord record) {
    HttpRequestRecord changed = record;
    for (UrlRewrite url : urls) {
      String target = HttpSyntax.originForm(record.uri());
      if (url.rule().note(url.pattern().isFoundIn(target))) {
        changed = RecordValues.withUri(record, url.replace().apply(target));
        break;
      }
    }
    return apply(removals, apply(changes, changed));
  }

  public HttpRequestRecord set(HttpRequestRecord record) {
    return apply(settings, record);
  }

  private static HttpRequestRecord apply(
      List<UnaryOperator<HttpRequestRecord>> steps, HttpRequestRecord record) {
    HttpRequestRecord changed = record;
    for (UnaryOperator<HttpRequestRecord> step : steps) {
      changed = step.apply(changed);
    }
    return changed;
  }
}
