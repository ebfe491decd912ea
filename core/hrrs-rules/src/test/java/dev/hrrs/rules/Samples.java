package dev.hrrs.rules;

import dev.hrrs.api.Header;
import dev.hrrs.api.Headers;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.Payload;
import dev.hrrs.api.spi.HttpSyntax;
import dev.hrrs.content.spi.coding.Escaping;
import java.io.IOException;
import java.time.Instant;
import java.util.Arrays;

/** Short ways to make records and to run rules on them. */
final class Samples {
  private Samples() {}

  static Headers headers(String... lines) {
    return Headers.of(
        Arrays.stream(lines)
            .map(line -> line.split(": ", 2))
            .map(pair -> new Header(pair[0], pair[1]))
            .toList());
  }

  static HttpRequestRecord.Builder get(String uri, String... headerLines) {
    return HttpRequestRecord.builder()
        .id("1")
        .timestamp(Instant.parse("2026-01-02T03:04:05Z"))
        .method("GET")
        .uri(uri)
        .group(HttpSyntax.defaultGroup(uri))
        .headers(headers(headerLines));
  }

  /** Each is a name, a space and a value. */
  static Rules rules(String... given) {
    Rules.Builder rules = Rules.builder().key(new byte[] {1});
    for (String rule : given) {
      rules.addAll(rule.substring(0, rule.indexOf(' ')), rule.substring(rule.indexOf(' ') + 1));
    }
    return rules.build();
  }

  /** What a secret becomes. From now on the rules know its copies. */
  static String pseudonym(Rules rules, String secret) throws IOException {
    String uri = rules.redact(get("/?password=" + Escaping.FORM.encode(secret)).build()).uri();
    return Escaping.FORM.decode(uri.substring("/?password=".length()));
  }

  static String body(Rules rules, String type, String text) throws IOException {
    return rules
        .redact(get("/", "Content-Type: " + type).payload(Payload.of(text)).build())
        .payload()
        .text();
  }
}
