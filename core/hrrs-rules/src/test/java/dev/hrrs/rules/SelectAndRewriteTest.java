package dev.hrrs.rules;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.hrrs.api.Headers;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.Payload;
import dev.hrrs.api.RecordRejectedException;
import dev.hrrs.api.RecordedResponse;
import java.io.IOException;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SelectAndRewriteTest {
  private static final HttpRequestRecord RECORD =
      Samples.get("/api/users/7?u=a&x=%7e", "X-User: a", "Authorization: Basic YW5uOnB3")
          .response(RecordedResponse.of(503, Headers.EMPTY, Payload.EMPTY))
          .build();

  /** FNV-1a of "a" is 0xe40c292c, which is 20 modulo 100. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "http-allow-method get|true",
        "http-allow-method POST|false",
        "http-allow-url users/[[:digit:]]|true",
        "http-allow-url ^[[:print:]]+$|true",
        "http-allow-url ^[[:graph:]][[:ascii:]]+$|true",
        "http-allow-url [[:cntrl:]]|false",
        "http-allow-url users/[[:^digit:]]|false",
        "http-allow-url users/[^x[:^digit:]]|true",
        "http-allow-url users/[^[:digit:]]|false",
        "http-allow-url users/{id}|false",
        "http-allow-url users/{?[{\\p{Digit}]{1,2}\\{?|true",
        "http-allow-url \\Q{\\E?\\x{75}sers|true",
        "http-disallow-url x=%7e$|false",
        "http-allow-header x-user:^a$|true",
        "http-allow-header X-Absent:.*|false",
        "http-disallow-header X-USER: a|false",
        "http-disallow-header X-Absent:.*|true",
        "http-basic-auth-filter ^ann:|true",
        "http-basic-auth-filter ^bob:|false",
        "http-header-limiter X-User:21%|true",
        "http-header-limiter X-User:20%|false",
        "http-header-limiter X-Absent:0%|true",
        "http-param-limiter u:21%|true",
        "http-param-limiter u:20%|false",
        "from 2026-01-02T04:04:05+01:00|true",
        "to 2026-01-02 03:04:05|false",
        "to 2026-01-03|true",
        "group api.users.{id}|true",
        "group api.*|true",
        "group api|false",
        "status 404,5xx|true",
        "status 200-499|false"
      })
  void eachRuleSelects(String rule, boolean kept) throws IOException {
    assertThat(Samples.rules(rule).transform(RECORD)).hasSize(kept ? 1 : 0);
  }

  @Test
  void samplesCapsAndLimitsCount() throws IOException {
    Map<String, Integer> kept = new HashMap<>();
    for (String rule : List.of("sample 10%", "max-per-second 3", "limit 7")) {
      Rules rules = Samples.rules(rule);
      for (int i = 0; i < 10_000; i++) {
        kept.merge(
            rule,
            rules
                .transform(
                    RECORD.toBuilder().id("r" + i).timestamp(Instant.ofEpochMilli(i)).build())
                .size(),
            Integer::sum);
      }
    }
    assertThat(kept).containsEntry("max-per-second 3", 30).containsEntry("limit 7", 7);
    assertThat(kept.get("sample 10%")).isBetween(900, 1100);
  }

  @Test
  void rewritesApplyInOrderAndWhatIsSetIsNotRedacted() throws IOException {
    Rules rules =
        Samples.rules(
            "http-rewrite-url ^/none:/",
            "http-rewrite-url ^/(?:api)/(?P<kind>\\w+)/(\\d):/v2/${kind}/$2${2}0",
            "http-rewrite-header x-user: (a{1,2}),$1$$",
            "http-remove-param u",
            "http-set-param q=a b",
            "http-set-header authorization: Bearer test",
            "redact credentials",
            "http-remove-header X-Absent");
    HttpRequestRecord changed = rules.transform(RECORD).get(0);
    assertThat(List.of(changed.uri(), changed.group(), changed.headers()))
        .containsExactly(
            "/v2/users/770?x=%7e&q=a%20b",
            "v2.users.770", Samples.headers("X-User: a$", "Authorization: Bearer test"));
    assertThat(rules.unmatched())
        .containsExactly("http-rewrite-url '^/none:/'", "http-remove-header 'X-Absent'");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "http-allow-url (.*a){25}b",
        "http-disallow-url (a|aa)+b",
        "redact regex:(.*a){25}b"
      })
  void textCannotHangARegex(String rule) {
    assertThatThrownBy(
            () -> Samples.rules(rule).transform(Samples.get("/" + "a".repeat(50_000)).build()))
        .isInstanceOf(RecordRejectedException.class)
        .hasMessageContaining("takes too long");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "http-allow-url (|not a regex",
        "http-rewrite-url a:$1|no group $1",
        "http-rewrite-url a|regex:replacement",
        "status 5|5xx",
        "from yesterday|2026",
        "redact header:|header:NAME",
        "redact json:a[|JSON path",
        "http-header-limiter a:25|25%"
      })
  void aBadRuleSaysWhatIsExpected(String rule, String advice) {
    assertThatThrownBy(() -> Samples.rules(rule)).hasMessageContaining(advice);
  }
}
