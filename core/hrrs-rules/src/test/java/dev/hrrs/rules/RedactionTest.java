package dev.hrrs.rules;

import static dev.hrrs.rules.Samples.body;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.entry;

import dev.hrrs.api.Headers;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.Payload;
import dev.hrrs.api.RecordedResponse;
import dev.hrrs.api.spi.HttpSyntax;
import dev.hrrs.content.spi.coding.ContentCodings;
import dev.hrrs.content.spi.coding.Escaping;
import java.io.IOException;
import java.util.HashSet;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RedactionTest {
  private final Rules rules = Samples.rules("redact credentials,pii");

  private String pseudonym(String value) throws IOException {
    return Escaping.FORM.decode(
        rules
            .redact(Samples.get("/?token=" + Escaping.FORM.encode(value)).build())
            .uri()
            .substring(8));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      value = {
        "application/json|{ \"a\":[{\"p\\u0061ssword\" : \"CANARY\"}], \"n\":1.0,"
            + " \"big\":9007199254740993, \"max_tokens\":5 }",
        "application/json|{\"credentials\":{\"x\":[\"CANARY\"]},\"token_type\":\"Bearer\"}",
        "application/json|{\"s\":\"{\\\"apiKey\\\":\\\"CANARY\\\"}\",\"u\":\"https://u:CANARY@h/?sig=CANARY\"}",
        "application/json|{\"query\":\"mutation { login(password: \\\"CANARY\\\") }\"}",
        "application/x-www-form-urlencoded|a=%7e+&user%5Bpassword%5D=CANARY&next=%2F%3Ftoken%3DCANARY",
        "application/x-www-form-urlencoded|{\"secret\":\"CANARY\"}",
        "text/html|<p>a<input value=CANARY name=_csrf type=hidden><meta name='csrf-token'"
            + " content='CANARY'><input type=password name=x value=\"CANARY\"><a"
            + " href=\"/?a=1&amp;token=CANARY\"><script>var apiKey = 'CANARY';</script>",
        "application/soap+xml|<a><w:Password t='1'><![CDATA[CANARY]]></w:Password><e"
            + " key='secret'>CANARY</e><!-- pwd=CANARY --></a>",
        "text/event-stream|data: {\"tokens\":[\"CANARY\"],\"credentials\":{\"u\":\"CANARY\"}}"
            + " pwd=CANARY {\"x\" data: {\"keys\":[\"CANARY\"]}",
        "text/html|<script>s=\"{\\\"token\\\":\\\"CANARY\\\"}\"; o={pass:function(){}}</script>",
        "text/plain|user=ann password=CANARY Bearer CANARY"
      })
  void aSecretGetsItsOnePseudonymAndNothingElseChanges(String type, String text)
      throws IOException {
    assertThat(body(rules, type, text.replace("CANARY", "hunter22x")))
        .isEqualTo(text.replace("CANARY", pseudonym("hunter22x")));
  }

  @Test
  void everyPartOfARecordIsReached() throws Exception {
    Headers gzip =
        Samples.headers(
            "Content-Type: application/json",
            "Content-Encoding: gzip",
            "Content-Length: 1",
            "Location: /u/ann%40shop.test?token=t0p%2Bsecret",
            "Set-Cookie: s=t0p%2Bsecret; Path=/, u=t0p; Secure");
    String parts =
        String.join(
            "\r\n",
            "--b",
            "Content-Disposition: form-data;\r\n name=pin",
            "",
            "t0p+secret",
            "--b",
            "Content-Disposition: form-data; name=f; filename=\"ann@shop.test\"",
            "Content-Type: image/png",
            "",
            "t0p+secret",
            "--b--");
    HttpRequestRecord record =
        rules.redact(
            Samples.get(
                    "/u/ann@shop.test/token/t0p+secret",
                    "Referer: https://shop.test/?e=ann%40shop.test",
                    "Authorization: Bearer t0p+secret",
                    "X-Forwarded-For: 192.0.2.1, 2001:db8::1",
                    "Content-Type: multipart/form-data; boundary=b")
                .group("custom/ann@shop.test/t0p+secret")
                .connection("192.0.2.1:5>192.0.2.9:80")
                .client("192.0.2.1")
                .payload(Payload.of(parts))
                .response(
                    RecordedResponse.of(
                        200,
                        gzip,
                        ContentCodings.encode(
                            gzip,
                            "{\"ann\\u0040shop.test\":{\"jwt\":\"t0p+secret\"}}".getBytes(UTF_8))))
                .build());
    String secret = pseudonym("t0p+secret");
    assertThat(
            record.uri()
                + record.headers()
                + record.trailers()
                + record.payload().text()
                + record.response().headers()
                + record.response().trailers()
                + new String(ContentCodings.decode(gzip, record.response().payload(), 1000), UTF_8)
                + record.group()
                + record.client()
                + record.connection())
        .doesNotContain("t0p", "ann@", "ann%", "ann\\", "192.0.2.1", "db8")
        .contains(
            "Bearer " + secret,
            "s=" + secret + "; Path=/",
            "\"jwt\":\"" + secret,
            "X-Forwarded-For: " + record.client(),
            "/u/" + pseudonym("ann@shop.test"));
    assertThat(record.response().headers().contentLength())
        .isEqualTo(record.response().payload().size());
    assertThat(rules.removedBodies()).containsExactly(entry("opaque part", 1L));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "zoë.o'n+x@mail.shop.test|\\w+@example\\.com",
        "4111 1111 1111 1111|4\\d{3}( \\d{4}){3}",
        "3782-822463-10005|3\\d{3}-\\d{6}-\\d{5}",
        "DE89 3704 0044 0532 0130 00|DE\\d\\d( \\d{4}){4} \\d\\d",
        "GB82WEST12345698765432|GB\\d\\d[A-Z]{4}\\d{14}"
      })
  void personalDataInTextKeepsItsKind(String value, String shape) throws IOException {
    String pseudonym = pseudonym(value);
    assertThat(body(rules, "text/plain", "to " + value + ". 12 26"))
        .isEqualTo("to " + pseudonym + ". 12 26");
    assertThat(pseudonym).matches(shape).isNotEqualTo(value);
    assertThat(body(rules, "text/plain", pseudonym))
        .as("it is still taken for one")
        .isNotEqualTo(pseudonym);
  }

  @Test
  void lookAlikesStay() throws IOException {
    String text =
        "35116772-0829-40ae-8f67-1c7fdfa0ff93 vue@3.2.min.js logo@2x.png 1767323045009"
            + " 4111111111111112 DE89370400440532013001 0.4111111111111111 12:30 a@b"
            + " 5c1fa0d3-be05-4123-8321-4765ffa0c3de";
    assertThat(body(rules, "text/plain", text)).isEqualTo(text);
  }

  @Test
  void numbersStayNumbersAndNoTwoMeet() throws IOException {
    assertThat(body(rules, "application/json", "{\"phone\":\"+49 (30) 123\",\"pin\":-1234}"))
        .matches("\\{\"phone\":\"\\+\\d\\d \\(\\d\\d\\) \\d{3}\",\"pin\":-[1-9]\\d{3}}")
        .doesNotContain("1234");
    Set<String> seen = new HashSet<>();
    for (int i = 0; i < 1000; i++) {
      assertThat(pseudonym("" + i)).isNotEqualTo("" + i).hasSameSizeAs("" + i).matches(seen::add);
    }
  }

  @Test
  void basicCredentialsStayBasicAndTheKeyDecides() throws IOException {
    HttpRequestRecord record = Samples.get("/", "Authorization: Basic YW5uOnB3").build();
    assertThat(
            HttpSyntax.basicCredentials(
                rules.redact(record).headers().first("Authorization").substring(6)))
        .isEqualTo(pseudonym("ann") + ":" + pseudonym("pw"));
    assertThat(Samples.rules("redact credentials").redact(record))
        .isEqualTo(rules.redact(record))
        .isNotEqualTo(Rules.builder().add("redact", "credentials").build().redact(record));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "json:$.a.b|1",
        "json:b|12",
        "json:$..c[1]|4",
        "json:$.x[*].b|2",
        "json:$.x.c|34",
        "json:$['a']|1",
        "json:$.b|",
        "regex:v[13]|13",
        "regex:\"b\":\"(?<secret>v.)|12"
      })
  void aPathOrARegexTakesJustItsValues(String rule, String changed) throws IOException {
    String json =
        body(
            Samples.rules("redact " + rule),
            "application/json",
            "{\"a\":{\"b\":\"v1\"},\"x\":[{\"b\":\"v2\",\"c\":[\"v3\",\"v4\"]}]}");
    assertThat(
            Stream.of("1", "2", "3", "4")
                .filter(n -> !json.contains("\"v" + n + "\""))
                .collect(Collectors.joining()))
        .isEqualTo(changed == null ? "" : changed);
  }

  @Test
  void namedRulesTakeJustTheirPlaces() throws IOException {
    HttpRequestRecord record =
        Samples.rules("redact header:x-a,cookie:b,param:c")
            .redact(Samples.get("/?a=v&c=v", "X-A: v", "Cookie: a=v; b=v").build());
    assertThat(record.uri() + record.headers())
        .isEqualTo("/?a=v&c=P[X-A: P, Cookie: a=v; b=P]".replace("P", pseudonym("v")));
  }

  @Test
  void whatCannotBeLookedIntoIsRemovedUnlessItsTypeIsAllowed() throws IOException {
    HttpRequestRecord cut =
        Samples.get("/", "Content-Type: text/html", "Content-Length: 9")
            .payload(Payload.of("<p>").withState(Payload.State.CUT, 6))
            .build();
    assertThat(rules.redact(cut).payload())
        .isEqualTo(Payload.EMPTY.withState(Payload.State.REMOVED, 9));
    assertThat(
            body(rules, "text/xml", "<!DOCTYPE a [<!ENTITY e 'x'>]><a/>")
                + body(rules, "application/x-zip", "\0"))
        .matches("[a-z]");
    assertThat(rules.removedBodies())
        .containsOnly(entry("cut", 1L), entry("malformed", 1L), entry("opaque", 1L));
    assertThat(
            body(Samples.rules("redact pii", "redact-allow-type image/*"), "image/png", "x")
                + body(Samples.rules("redact header:a"), "image/png", "y"))
        .isEqualTo("xy");
  }

  @Test
  void anUnescapedAddressInAQueryGoesWithItsPlus() throws IOException {
    assertThat(rules.redact(Samples.get("/?to=bob+x@shop.test").build()).uri())
        .isEqualTo(rules.redact(Samples.get("/?to=bob%2Bx@shop.test").build()).uri())
        .doesNotContain("bob");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      value = {
        "credentials|Bearer canary123456", "credentials|x=%7B&t=Bearer%20canary123456",
            "pii|email=canary+tag%40shop.test&next=%257B",
        "credentials|state=%7B%22password%22%3A%5B%22canary%22%5D%7D",
            "regex:\"acct\":\"(?<secret>\\w+)|%7B%22acct%22%3A%22canary%22%7D",
            "regex:acct=\"?(?<secret>\\w+)|acct=%22canary%22&x=%7B"
      })
  void aValueUnderAHarmlessNameIsSearched(String rule, String value) throws IOException {
    Rules only = Rules.builder().add("redact", rule).build();
    assertThat(body(only, "application/json", "{\"note\":\"" + value + "\"}"))
        .contains("r0")
        .doesNotContain("canary");
  }
}
