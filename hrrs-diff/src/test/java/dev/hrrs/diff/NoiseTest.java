package dev.hrrs.diff;

import static dev.hrrs.diff.Instances.CANDIDATE;
import static dev.hrrs.diff.Instances.HTML;
import static dev.hrrs.diff.Instances.JSON;
import static dev.hrrs.diff.Instances.diff;
import static dev.hrrs.diff.Instances.findings;
import static dev.hrrs.diff.Instances.instance;
import static dev.hrrs.diff.Instances.ok;
import static dev.hrrs.diff.Instances.request;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import dev.hrrs.diff.Instances.Reply;
import dev.hrrs.diff.Instances.Site;
import java.io.IOException;
import java.time.Instant;
import java.util.Base64;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.UUID;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Noise covers the smallest part that varies, and all the places that have it. */
class NoiseTest {

  /** A POST is not asked again, so one answer must be enough. */
  @ParameterizedTest
  @CsvSource(
      delimiterString = " ~ ",
      quoteCharacter = '`',
      value = {
        "text/plain ~ {\"id\":\"RANDOM\",\"price\":PRICE} ~ $.price",
        "text/plain ~ order RANDOM costs PRICE euros ~ line 1",
        "text/csv ~ RANDOM,RANDOM,RANDOM,PRICE ~ line 1",
        "text/event-stream ~ data: {\"id\":\"RANDOM\",\"price\":PRICE}\\n\\n ~ $[*].data.price",
        "application/json ~ {\"data\":\"{\\\"id\\\":\\\"RANDOM\\\",\\\"price\\\":PRICE}\"} ~"
            + " $.data.price",
        "application/json ~ {\"next\":\"/pay?state=RANDOM&price=PRICE\"} ~ $.next?price",
        "application/json ~ {\"next\":\"/RANDOM/PRICE/RANDOM\"} ~ $.next",
        "application/json ~"
            + " {\"RANDOM\":{\"n\":\"a\",\"price\":1},\"RANDOM\":{\"n\":\"b\",\"price\":PRICE}} ~"
            + " $.*.price",
        "application/json ~ [{\"k\":\"at\",\"v\":COUNT},{\"k\":\"price\",\"v\":PRICE}] ~ $[*].v",
        "application/json ~ [COUNT,PRICE,COUNT] ~ $[*]",
        "text/html ~ <script>var c = {\"t\":\"RANDOM\",\"price\":PRICE}; go(c)</script> ~"
            + " /html/body/script/text().price",
        "text/html ~ <script>t = 'RANDOM'; price = PRICE</script> ~ /html/body/script/text()",
        "text/html ~ <div id=cart><p class='sum big'>PRICE of RANDOM</div> ~"
            + " /html/body/div#cart/p.big.sum/text()",
        "text/html ~ <style>a{top:PRICE}</style><i id=RANDOM></i> ~ /html/body/style/text()",
        "application/xml ~ <a t='RANDOM'><b><![CDATA[RANDOM PRICE]]></b></a> ~ /a/b/text()"
      })
  void aChangeBesideNoiseIsFound(String type, String template, String path) throws IOException {
    Function<Integer, Site> site =
        price ->
            (instance, target, time) ->
                ok(
                    Pattern.compile("RANDOM")
                        .matcher(template)
                        .replaceAll(random -> UUID.randomUUID().toString())
                        .replace("COUNT", "" + (31 + instance))
                        .replace("\\n", "\n")
                        .replace("PRICE", "" + (instance == CANDIDATE ? price : 10)),
                    "Content-Type: " + type);

    assertThat(findings(diff(site.apply(99), "POST /"))).containsExactly(path + " value 10 > 99");
    assertThat(findings(diff(site.apply(10), "POST /"))).isEmpty();
  }

  @Test
  void aRedirectElsewhereIsFoundBesideItsState() throws IOException {
    Site site =
        (instance, target, time) ->
            new Reply(
                302,
                "",
                List.of(
                    "Location: /"
                        + (instance == CANDIDATE ? "error" : "home")
                        + "?state="
                        + UUID.randomUUID()));

    assertThat(findings(diff(site, "GET /login")))
        .containsExactly("headers.location value home > error");
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "null", "5d0c6b0e-7a43-4a55-b2f1-0c4f9a7e21d3 (deprecated)"})
  void whatIsNoIdIsNotTakenForOne(String value) throws IOException {
    Site site =
        (instance, target, time) ->
            ok(
                "{\"id\":\"" + (instance == CANDIDATE ? value : UUID.randomUUID()) + "\",\"a\":1}",
                JSON);

    assertThat(diff(site, "POST /").findings()).extracting(Finding::path).containsExactly("$.id");
  }

  @Test
  void theClaimsOfASignedTokenAreCompared() throws IOException {
    Site site =
        (instance, target, time) -> {
          String claims =
              "{\"jti\":\""
                  + UUID.randomUUID()
                  + "\",\"role\":\""
                  + (instance == CANDIDATE ? "admin" : "user")
                  + "\"}";
          return ok(
              "{\"token\":\"eyJhbGciOiJIUzI1NiJ9."
                  + Base64.getUrlEncoder().withoutPadding().encodeToString(claims.getBytes(UTF_8))
                  + "."
                  + UUID.randomUUID()
                  + "\"}",
              JSON);
        };

    assertThat(findings(diff(site, "POST /token")))
        .containsExactly("$.token.claims.role value user > admin");
  }

  @Test
  void noiseInASharedLayoutIsNoiseOnEveryRouteButAJsonFieldIsItsRoutesOwn() throws IOException {
    Site site =
        (instance, target, time) -> {
          int number = target.endsWith("rare") ? (instance == CANDIDATE ? 4 : 5) : instance;
          return target.startsWith("/api")
              ? ok("{\"n\":" + number + ",\"a\":1}", JSON)
              : ok("<h1>" + target + "</h1><footer>Page: <b>" + number + "ms</b></footer>", HTML);
        };

    DiffSummary summary =
        diff(
            site,
            "POST /rare",
            "POST /a",
            "POST /b",
            "POST /api/a",
            "POST /api/b",
            "POST /api/rare");

    assertThat(summary.findings())
        .extracting(Finding::group, Finding::path)
        .containsExactly(tuple("/api/rare", "$.n"));
    assertThat(summary.noise())
        .contains(new DiffSummary.Noise("/rare", "/html/body/footer/b/text()", "value"));
  }

  @Test
  void oneGlitchOfABaselineExcusesNoChangeInEveryAnswer() throws IOException {
    Site site =
        (instance, target, time) ->
            ok(
                "{\"n\":"
                    + (instance == CANDIDATE ? 2 : instance == 1 && time == 0 ? 7 : 1)
                    + ",\"a\":1}",
                JSON);

    assertThat(findings(diff(site, Collections.nCopies(20, "POST /").toArray(String[]::new))))
        .containsExactly("$.n value 1 > 2");
  }

  @ParameterizedTest
  @CsvSource({
    "sid_alpha=1, sid_beta=1, sid_gamma=1, 0",
    "s1f3=1, s1f3=1, s77a=1, 0",
    "m=e30:1xgbZU:cVR2QkCXu0rXATknq2lVoW65dfc4fAUm, m=e30:1xgbZU:cVR2QkCXu0rXATknq2lVoW65dfc4fAUm,"
        + " m=e30:1xgbZV:7Bttl9OZ-nF1S3tzxGZjegff91GdVG5E, 0",
    "m=e30:1xgbZU:cVR2QkCXu0rXATknq2lVoW65dfc4fAUm, m=e30:1xgbZU:cVR2QkCXu0rXATknq2lVoW65dfc4fAUm,"
        + " m=e30:1xgbZU:7Bttl9OZDnF1S3tzxGZjegff91GdVG5E, 1",
    "m=yes:1xgbZU:cVR2QkCXu0rXATknq2lVoW65dfc4fAUm, m=yes:1xgbZU:cVR2QkCXu0rXATknq2lVoW65dfc4fAUm,"
        + " m=no:1xgbZV:7Bttl9OZDnF1S3tzxGZjegff91GdVG5E, 1",
    "m=e30:1xgbZU:cVR2QkCXu0rXATknq2lVoW65dfc4fAUm, m=e30:1xgbZU:cVR2QkCXu0rXATknq2lVoW65dfc4fAUm,"
        + " m=e30:1xgbZV:AAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAA, 1",
    "m=e30:1xgbZU:cVR2QkCXu0rXATknq2lVoW65dfc4fAUm, m=e30:1xgbZU:q2lVoW65dfc4fAUmcVR2QkCXu0rXATkn,"
        + " m=e30:1xgcZU:7Bttl9OZDnF1S3tzxGZjegff91GdVG5E, 1",
    "sid=a1; Secure, sid=b2; Secure, sid=c3, 1",
    "oauth2_state=a, oauth2_state=a, ga4=a, 1",
    "a=1; HttpOnly, a=1; HttpOnly, a=1; httponly, 0"
  })
  void aCookieMayHaveItsInstancesNameAndFollowTheClock(
      String first, String second, String candidate, int findings) throws IOException {
    Site site =
        (instance, target, time) ->
            ok("", "Set-Cookie: " + List.of(first, second, candidate).get(instance));

    assertThat(diff(site, "POST /").findings()).hasSize(findings);
  }

  /** Django signs so: a value, the time in base 62, and the signature in Base64 for URLs. */
  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aSignedCookieMayFollowTheClockWhetherOrNotTheInstancesShareAKey(boolean shared)
      throws IOException {
    Site site =
        (instance, target, time) -> {
          int tick = instance == CANDIDATE ? 1 : 0;
          byte[] signature = new byte[32];
          new SplittableRandom(3L * target.hashCode() + (shared ? tick : instance))
              .nextBytes(signature);
          return ok(
              "",
              "Set-Cookie: m=e30:1xjFC"
                  + (char) ('A' + tick)
                  + ":"
                  + Base64.getUrlEncoder().withoutPadding().encodeToString(signature));
        };
    String[] requests = IntStream.range(0, 2000).mapToObj(i -> "POST /" + i).toArray(String[]::new);

    // About one pair of signatures in 5,000 shares a piece by chance, and is not told for a pair.
    assertThat(diff(site, requests).findings().stream().mapToLong(found -> found.count()).sum())
        .isLessThanOrEqualTo(2);
  }

  @Test
  void aSignatureBesideATimeThatTickedIsNoFinding() throws IOException {
    long now = Instant.now().getEpochSecond();
    Site site =
        (instance, target, time) ->
            ok(
                "{\"url\":\"/file?expires="
                    + (now + instance / 2)
                    + "&s="
                    + (instance == CANDIDATE ? "9f2c41d07be35b8e03a7" : "5b8e03a7c6f19f2c41d0")
                    + "\"}",
                JSON,
                "ETag: \"v" + instance / 2 + "\"");

    assertThat(diff(site, "POST /").findings()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "/html/body/div/table/tbody/tr[2]/td",
        "/html/body/div",
        "/html/body/div#main/table/tr[*]/td/text()",
        "body"
      })
  void aPathToIgnoreMayCountElementsOrNameThem(String path) throws IOException {
    Site site =
        (instance, target, time) ->
            ok("<div id=main><table><tr><td>a<tr><td>b " + instance / 2 + "</table></div>", HTML);

    assertThat(diff(site, diff -> diff.ignore(path), List.of(request("POST /"))).findings())
        .isEmpty();
    assertThat(
            diff(
                    site,
                    diff -> diff.ignore("/html/head").ignore("/html/body/div[2]"),
                    List.of(request("POST /")))
                .findings())
        .hasSize(1);
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = " ~ ",
      quoteCharacter = '`',
      value = {
        "{\"at\":\"10:00:01\",\"iban\":\"DE89370400440532A1B2C3\"} ~"
            + " {\"at\":\"10:00:02\",\"iban\":\"DE02120300000000A2B0C5\"}",
        "{\"checksum\":\"9f2c41d07be35b8e03a7\"} ~ {\"checksum\":\"5b8e03a7c6f19f2c41d0\"}",
        "[{\"a\":1},{\"a\":2}] ~ {\"a\":1}{\"a\":2}",
        "<!DOCTYPE html><p>a ~ <p>a"
      })
  void neitherAClockNorAReaderHidesAChange(String old, String changed) throws IOException {
    Site site =
        (instance, target, time) ->
            ok(
                instance == CANDIDATE ? changed : old,
                HTML,
                "Date: Fri, 02 Jan 2026 03:04:0" + instance / 2 + " GMT");

    assertThat(diff(site, "POST /").findings()).hasSize(1);
  }

  @ParameterizedTest
  @CsvSource({"1, 0", "7200, 1", "2592000, 1"})
  void aTimeThatVariesIsStillCompared(long ahead, int findings) throws IOException {
    Site site =
        (instance, target, time) ->
            ok(
                "{\"a\":1,\"expires\":"
                    + (System.currentTimeMillis() / 1000 * 1000
                        + instance
                        + 1000 * (3600 + (instance == CANDIDATE ? ahead : 0)))
                    + "}",
                JSON);

    assertThat(diff(site, "POST /", "POST /", "POST /").findings()).hasSize(findings);
  }

  @Test
  void generatedPasswordsAndTimingsThatMeetByChanceAreNoise() throws IOException {
    Site site =
        (instance, target, time) -> {
          Random random = new Random(7919L * (target.hashCode() * 3L + instance));
          String password =
              random
                  .ints(24, '(', '{')
                  .filter(c -> c != '<' && c != '>')
                  .limit(16)
                  .collect(
                      StringBuilder::new, StringBuilder::appendCodePoint, StringBuilder::append)
                  .toString();
          return ok(
              "<input data-pw='"
                  + password
                  + "'><footer>Page: <b>"
                  + random.nextInt(3)
                  + "ms</b> Template: <b>"
                  + random.nextInt(3)
                  + "ms</b></footer>",
              HTML);
        };

    assertThat(
            diff(
                    site,
                    IntStream.range(0, 100)
                        .mapToObj(i -> "POST /p" + (char) ('a' + i / 10) + (char) ('a' + i % 10))
                        .toArray(String[]::new))
                .findings())
        .isEmpty();
  }
}
