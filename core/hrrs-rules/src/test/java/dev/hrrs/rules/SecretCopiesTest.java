package dev.hrrs.rules;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.entry;

import dev.hrrs.api.Headers;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.Payload;
import dev.hrrs.api.RecordedResponse;
import dev.hrrs.api.spi.HttpSyntax;
import java.io.IOException;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Base64;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What one place shows to be a secret, and what follows from it elsewhere. */
class SecretCopiesTest {
  private static final String TOKEN = "4be1c07a93d25f68e0b7";
  private static final String FORM = "Content-Type: application/x-www-form-urlencoded";

  private final Rules rules = Samples.rules("redact credentials,pii");

  private static HttpRequestRecord answer(String uri, String type, String body) {
    return Samples.get(uri)
        .response(
            RecordedResponse.of(200, Samples.headers("Content-Type: " + type), Payload.of(body)))
        .build();
  }

  private String uri(String uri) throws IOException {
    return rules.redact(Samples.get(uri).build()).uri();
  }

  private String post(String uri, String form, String... headers) throws IOException {
    Headers all =
        Samples.headers(Stream.concat(Stream.of(FORM), Stream.of(headers)).toArray(String[]::new));
    return rules
        .redact(Samples.get(uri).method("POST").headers(all).payload(Payload.of(form)).build())
        .payload()
        .text();
  }

  @Test
  void aFirstPassReachesTheRecordsBeforeTheOneThatShowsASecret() throws IOException {
    HttpRequestRecord issued =
        answer("/login", "application/json", "{\"access\":\"" + TOKEN + "\"}");
    HttpRequestRecord used = Samples.get("/me", "Authorization: Bearer " + TOKEN).build();
    assertThat(rules.redact(issued)).as("a live input").isEqualTo(issued);

    rules.forkLearning().transform(used);

    assertThat(rules.redact(issued).response().payload().text())
        .isEqualTo("{\"access\":\"" + Samples.pseudonym(rules, TOKEN) + "\"}");
  }

  @Test
  void aCopyBeforeItsSecretInOneRecordGoesToo() throws IOException {
    assertThat(
            rules
                .redact(Samples.get("/files/x" + TOKEN + ".zip", "Cookie: s=" + TOKEN).build())
                .uri())
        .isEqualTo("/files/x" + Samples.pseudonym(rules, TOKEN) + ".zip");
  }

  @Test
  void aCopyInsideEncodedBytesGoes() throws IOException {
    String pseudonym = Samples.pseudonym(rules, TOKEN);
    UnaryOperator<String> state =
        text ->
            "/?v="
                + Base64.getUrlEncoder()
                    .withoutPadding()
                    .encodeToString(("\u00ff\1" + text + "\2").getBytes(ISO_8859_1));
    assertThat(uri(state.apply(TOKEN))).isEqualTo(state.apply(pseudonym));
  }

  @Test
  void shortAndOrdinaryValuesStayElsewhere() throws IOException {
    rules.redact(
        Samples.get(
                "/?pin=1234&password=admin",
                "Cookie: lang=english; last=/admin/books/12/; n=1767323045")
            .build());
    String other = "/admin/books/12/?page=1234&lang=english&since=1767323045";
    assertThat(uri(other)).isEqualTo(other);
  }

  @Test
  void memoryIsBoundedAndSaysWhenItForgets() throws IOException {
    Rules small = Rules.builder().add("redact", "credentials").secretMemory(20_000).build();
    for (int i = 0; i < 2000; i++) {
      Samples.pseudonym(small, i + TOKEN.substring(1) + i);
    }
    assertThat(small.redact(Samples.get("/?a=1999" + TOKEN.substring(1) + "1999").build()).uri())
        .doesNotContain("1999");
    assertThat(small.redact(Samples.get("/?a=0" + TOKEN.substring(1) + "0").build()).uri())
        .contains(TOKEN.substring(1));
    assertThat(small.redactionSummary().hasForgotten()).isTrue();
  }

  @Test
  void aFieldThatItsFormMarksAsAPasswordGoesWhereThatFormIsSent() throws IOException {
    rules.redact(
        answer("/shop/door", "text/html", "<form action=in><input name=q type=PASSWORD></form>"));

    assertThat(post("/shop/in", "u=ann&q=abc"))
        .isEqualTo("u=ann&q=" + Samples.pseudonym(rules, "abc"));
    assertThat(post("/api/x", "q=abc", "Referer: https://shop.test/shop/door"))
        .doesNotContain("abc");
    assertThat(post("/search", "q=abc") + uri("/list?q=2")).isEqualTo("q=abc/list?q=2");
  }

  @Test
  void aOneTimeCodeGoesAndAProductsCodeStays() throws IOException {
    assertThat(post("/2fa/check", "code=493021")).matches("code=\\d{6}").doesNotContain("493021");
    assertThat(post("/products", "code=493021")).isEqualTo("code=493021");
  }

  @ParameterizedTest
  @ValueSource(strings = {"S256", "plain"})
  void aChallengeFitsItsVerifierThoughItComesFirst(String method) throws Exception {
    String verifier = "a1.B2-c3_".repeat(5);
    UnaryOperator<String> challenge =
        method.equals("plain") ? UnaryOperator.identity() : SecretCopiesTest::sha256;
    String start = "/authorize?code_challenge_method=" + method + "&code_challenge=";

    String asked = uri(start + challenge.apply(verifier));
    String sent = post("/token", "code_verifier=" + verifier).substring("code_verifier=".length());

    assertThat(sent).matches("[\\w.~-]{43,128}").isNotEqualTo(verifier);
    assertThat(asked).isEqualTo(start + challenge.apply(sent));
  }

  private static String sha256(String text) {
    try {
      return Base64.getUrlEncoder()
          .withoutPadding()
          .encodeToString(MessageDigest.getInstance("SHA-256").digest(text.getBytes(UTF_8)));
    } catch (NoSuchAlgorithmException absent) {
      throw new AssertionError(absent);
    }
  }

  @Test
  void bothHalvesOfBasicCredentialsMatchTheirCopies() throws IOException {
    String basic = Base64.getEncoder().encodeToString("ann:pw".getBytes(UTF_8));
    String header =
        rules
            .redact(Samples.get("/", "Authorization: Basic " + basic).build())
            .headers()
            .first("Authorization");
    String[] halves = HttpSyntax.basicCredentials(header.substring(6)).split(":", -1);

    assertThat(post("/users", "username=ann&password=pw&street=ann"))
        .isEqualTo("username=" + halves[0] + "&password=" + halves[1] + "&street=ann");
  }

  @Test
  void theAuditNamesWhatWasReplacedAndWhatIsLeftButNoValue() throws IOException {
    Rules audited = Rules.builder().add("redact", "credentials").audit().build();
    audited.redact(
        answer(
            "/?password=x&token_" + TOKEN + "=y",
            "application/json",
            "{\"to\":\"ann@shop.test\",\"grant\":\""
                + TOKEN
                + TOKEN
                + "\",\"sha\":\"9"
                + TOKEN
                + TOKEN
                + "\"}"));

    assertThat(audited.redactionSummary().replaced())
        .containsOnly(entry("field password", 1L), entry("field token*", 1L));
    assertThat(audited.redactionSummary().suspects())
        .containsOnly(entry("e-mail addresses", 1L), entry("field grant", 1L));
  }

  @Test
  void aCutEventStreamKeepsItsWholeEvents() throws IOException {
    Payload cut =
        Payload.of("data: {\"token\":\"x\"}\n\ndata: {\"a\":\"4be1")
            .withState(Payload.State.CUT, 0);
    HttpRequestRecord record =
        Samples.get("/")
            .response(
                RecordedResponse.of(200, Samples.headers("Content-Type: text/event-stream"), cut))
            .build();

    Payload kept = rules.redact(record).response().payload();

    assertThat(kept.text())
        .isEqualTo("data: {\"token\":\"" + Samples.pseudonym(rules, "x") + "\"}\n\n");
    assertThat(kept.isComplete()).isFalse();
  }
}
