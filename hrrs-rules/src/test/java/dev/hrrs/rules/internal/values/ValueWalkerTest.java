package dev.hrrs.rules.internal.values;

import static java.nio.charset.StandardCharsets.UTF_16;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.hrrs.api.Headers;
import dev.hrrs.api.Payload;
import dev.hrrs.content.spi.coding.ContentCodings;
import dev.hrrs.content.spi.coding.OpaqueBodyException;
import dev.hrrs.rules.BodyLimits;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ValueWalkerTest {
  private final List<String> seen = new ArrayList<>();

  /** Turns {@code old} into a value that every place must escape. */
  private final ValueWalker walker =
      new ValueWalker(
          (spot, value) -> {
            if (spot.place() != Spot.Place.NAME) {
              seen.add(spot.place() + " " + spot.name() + "=" + value);
            }
            return value.replace("old", "n&\"w");
          },
          BodyLimits.DEFAULTS);

  private String body(String type, String text) throws OpaqueBodyException {
    return walker.body(Headers.of("Content-Type", type), Payload.of(text)).text();
  }

  @Test
  void aUrlKeepsTheSpellingOfWhatStays() {
    assertThat(walker.uri("/a%2Fb/7/old;s=old?q=%7e+old+%E9&flag&next=%2Fx%3Fv%3Dold#t=old"))
        .isEqualTo(
            "/a%2Fb/7/n%26%22w;s=n%26%22w?q=%7e+n%26%22w+%E9&flag&next=%2Fx%3Fv%3Dn%2526%2522w#t=n%26%22w");
    assertThat(seen).contains("PATH a%2Fb=old", "QUERY s=old", "QUERY q=~ old é", "QUERY v=old");
  }

  @Test
  void jsonKeepsItsSpacingAndNumbers() throws Exception {
    assertThat(
            body(
                "application/json",
                "{ \"p\\u0061ss\" :\"\\u00e9old\\/\",\"n\":[1.0,"
                    + " 9007199254740993],\"old\":{\"in\":\"{\\\"k\\\":\\\"old\\\"}\"}}"))
        .isEqualTo(
            "{ \"p\\u0061ss\" :\"\\u00e9n&\\\"w\\/\",\"n\":[1.0,"
                + " 9007199254740993],\"n&\\\"w\":{\"in\":\"{\\\"k\\\":\\\"n&\\\\\\\"w\\\"}\"}}");
    assertThat(seen)
        .containsExactly("JSON pass=éold/", "JSON n=1.0", "JSON n=9007199254740993", "JSON k=old");
  }

  @Test
  void placesInJsonAreExactPastTheParsersBuffer() throws Exception {
    for (int shift = 0; shift < 24; shift++) {
      String json =
          " ".repeat(shift) + "[" + "{\"old\" : \"old\",\"a\":12345},".repeat(3000) + "1]";
      assertThat(
              new ValueWalker(
                      (spot, value) -> value.replace("old", "new!").replace("12345", "6"),
                      BodyLimits.DEFAULTS)
                  .body(Headers.of("Content-Type", "application/json"), Payload.of(json))
                  .text())
          .isEqualTo(json.replace("old", "new!").replace("12345", "6"));
    }
  }

  @Test
  void anyHtmlWillDo() throws Exception {
    assertThat(
            body(
                "text/html",
                "a < b <P>old &hellip; &amp; old<input value='old' TYPE=hidden name=\"c\"><meta"
                    + " name=m content=x><script>a<b</script><!-- <input name=k value=v> --><a"
                    + " href=\"/p?x=1&amp;y=2"))
        .startsWith(
            "a < b <P>n&amp;&#34;w &hellip; &amp; n&amp;&#34;w<input value='n&#38;&#34;w' TYPE");
    assertThat(seen).contains("HIDDEN c=old", "HIDDEN m=x", "MARKUP script=a<b", "MARKUP k=v");
  }

  @Test
  void xmlNamesItsTextsByElementOrByKey() throws Exception {
    body(
        "text/xml",
        "<?xml version='1.0'?><s:r xmlns:s='u'><s:p> a </s:p><e key='k'><![CDATA[b]]></e><f"
            + " x='c'/></s:r>");
    assertThat(seen).contains("MARKUP p=a", "MARKUP k=b", "MARKUP x=c");
  }

  @Test
  void multipartFieldsChangeAndFilesStay() throws Exception {
    String parts =
        String.join(
            "\r\n",
            "--b",
            "Content-Disposition: form-data; name=\"f\"; filename=\"x\"",
            "Content-Type: image/png",
            "",
            "old",
            "--b",
            "Content-Disposition: form-data; name=\"e\"",
            "",
            "",
            "--b",
            "Content-Disposition: form-data; name=\"a\"",
            "",
            "VALUE",
            "--b--",
            "");
    assertThat(body("multipart/form-data; boundary=b", parts.replace("VALUE", "old")))
        .isEqualTo(parts.replace("VALUE", "n&\"w"));
  }

  @Test
  void cookiesAndCredentialsAreFoundInTheirHeaders() {
    walker.headers(
        Headers.of(
            "Cookie",
            "a=1; b=\"x%3D\"",
            "Set-Cookie",
            "c=2; Path=/",
            "Authorization",
            "Bearer t",
            "Location",
            "next?u=3"));
    assertThat(seen)
        .containsExactly(
            "COOKIE a=1",
            "COOKIE b=x%3D",
            "COOKIE c=2",
            "HEADER Authorization=t",
            "PATH =next",
            "QUERY u=3");
  }

  @ParameterizedTest
  @ValueSource(strings = {"gzip", "deflate", "deflate, gzip"})
  void aCompressedBodyInUtf16ComesBackAsOne(String coding) throws Exception {
    Headers headers = Headers.of("Content-Type", "text/plain", "Content-Encoding", coding);
    Payload edited = walker.body(headers, ContentCodings.encode(headers, "é old".getBytes(UTF_16)));
    assertThat(ContentCodings.decode(headers, edited, BodyLimits.DEFAULTS.maxDecodedBytes()))
        .isEqualTo("é n&\"w".getBytes(UTF_16));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "application/json|{\"a\":|malformed",
        "text/xml|<a><b></a>|malformed",
        "text/xml|<!DOCTYPE a [<!ENTITY e 'x'>]><a/>|malformed",
        "multipart/form-data; boundary=b|--b|malformed",
        "image/png|x|opaque"
      })
  void whatCannotBeReadSaysWhy(String type, String text, String reason) {
    assertThatThrownBy(() -> body(type, text)).hasMessage(reason);
  }

  @Test
  void limitsMakeABodyOpaque() throws Exception {
    assertThat(body("application/json", "[".repeat(500) + "]".repeat(500))).hasSize(1000);
    assertThatThrownBy(() -> body("application/json", "[".repeat(501) + "]".repeat(501)))
        .hasMessage("nested too deeply");
    assertThatThrownBy(() -> body("text/xml", "<a>".repeat(501))).hasMessage("nested too deeply");
    Headers gzip = Headers.of("Content-Encoding", "gzip");
    assertThatThrownBy(
            () -> ContentCodings.decode(gzip, ContentCodings.encode(gzip, new byte[1001]), 1000))
        .hasMessage("too large to decode");
  }
}
