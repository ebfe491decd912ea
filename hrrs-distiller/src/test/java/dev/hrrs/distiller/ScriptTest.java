package dev.hrrs.distiller;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.hrrs.api.Accounting;
import dev.hrrs.api.Headers;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.HttpRequestRecordReader;
import dev.hrrs.api.HttpRequestRecordWriter;
import dev.hrrs.api.Payload;
import dev.hrrs.api.RecordedResponse;
import dev.hrrs.records.Records;
import dev.hrrs.testing.Prerequisites;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ScriptTest {
  private static final HttpRequestRecord RECORD =
      HttpRequestRecord.builder()
          .id("r1")
          .timestamp(Instant.parse("2026-01-02T03:04:05.678901Z"))
          .group("api")
          .method("POST")
          .uri("/api/x?a=1")
          .headers(Headers.of("Host", "shop.test", "Cookie", "s=1"))
          .payload(Payload.of("Zoë"))
          .client("::1")
          .response(RecordedResponse.of(201, Headers.EMPTY, Payload.of("made")))
          .build();

  @TempDir Path directory;

  private Path file(String code) throws IOException {
    return Files.writeString(directory.resolve("s.js"), code);
  }

  private List<HttpRequestRecord> run(String body, HttpRequestRecord record) throws IOException {
    try (Script script =
        Script.load(
            file("var api = com.vlkan.hrrs.api;\nfunction transform(r) {\n" + body + "\n}"))) {
      return script.transform(record);
    }
  }

  private HttpRequestRecord run(String body) throws IOException {
    return run(body, RECORD).get(0);
  }

  @Test
  void theOriginalsScriptRunsUnchanged() throws IOException {
    Path output = directory.resolve("out.csv");
    try (Script script = Script.load(Prerequisites.sample("hrrs/nashorn-style.js"));
        HttpRequestRecordReader reader = Records.read(Prerequisites.sample("hrrs/layout-0.4.csv"));
        HttpRequestRecordWriter writer = Records.write(output)) {
      assertThat(new Distiller(script).distill(reader, writer))
          .isEqualTo(new Accounting(8, 1, Map.of()));
    }
    try (HttpRequestRecordReader reader = Records.read(output)) {
      assertThat(reader.read().headers().first("User-Agent")).isNull();
      HttpRequestRecord second = reader.read();
      assertThat(second.uri()).isEqualTo("/v2/users");
      assertThat(second.headers().first("X-Size")).isEqualTo("41");
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "r.getMethod() == 'POST' && r.getMethod() != 'GET'",
        "r.getMethod() === api.HttpRequestMethod.POST",
        "r.getMethod() == api.HttpRequestMethod.valueOf('POST') && r.getMethod() !="
            + " api.HttpRequestMethod.GET",
        "r.getMethod().name() + r.getMethod().toString() + r.getMethod() === 'POSTPOSTPOST'",
        "r.getMethod().equals(api.HttpRequestMethod.POST)",
        "r.getTimestamp() instanceof java.util.Date && r.getTimestamp().getTime() == 1767323045678",
        "new java.text.SimpleDateFormat('yyyy').format(r.getTimestamp()) == '2026'",
        "r.uri == '/api/x?a=1' && r.headers[0].name == 'Host' && r.groupName == 'api'",
        "r.getHeaders().size() == 2 && r.getHeaders().get(1).getValue() == 's=1'",
        "r.getUri().contains('/x') && r.getUri().equals('/api/x?a=1') && !r.getId().isEmpty()",
        "r.getUri().startsWith('/api') && r.getUri().matches('/api/.*')",
        "new java.lang.String(r.getPayload().getBytes(), 'UTF-8') == 'Zoë'",
        "r.getUri().replaceAll('[0-9]+', 'N') == '/api/x?a=N' && r.getUri().replaceFirst('a.', '')"
            + " == '/i/x?a=1'",
        "'a1b1'.replaceAll(/1/g, '') == 'ab'",
        "(() => 'a.b'.replaceAll('.', '-'))() == 'a-b'",
        "r.getUri().length() == 10",
        "new java.lang.String(Java.to([104, 105], 'byte[]')) == 'hi' && Java.to([1]).length == 1",
        "Java.to(Java.from(r.getHeaders()), 'java.util.List').size() == 2",
        "r.getHeaders().stream().filter(function (h) h.getName() =="
            + " 'Host').collect(java.util.stream.Collectors.toList()).size() == 1",
        "r.getMethod().ordinal() == 2 && java.lang.System.currentTimeMillis() > 0",
        "typeof java.lang.System.exit + typeof java.lang.System.getenv + typeof"
            + " java.lang.System.err.close == 'undefined'.repeat(3)",
        "java.util.regex.Pattern.compile('a=(.)').matcher(r.getUri()).replaceAll('$1') =="
            + " '/api/x?1'",
        "java.util.Base64.getEncoder().encodeToString(r.getPayload().getBytes()) == 'Wm/Dqw=='",
        "java.net.URLEncoder.encode('a b', 'UTF-8') == 'a+b'",
        "Java.from(r.getHeaders()).filter(function (h) h.getName() == 'Host').length == 1",
        "Java.type('java.util.Arrays').asList(1, 2).iterator().next() == 1",
        "(function () { var n = 0; for each (var h in r.getHeaders()) n += h.getName().length;"
            + " return n == 10; })()",
        "[...r.getHeaders()].map(h => `${h.name}`).at(-1) === 'Cookie' && (r.nothing?.deeper ?? 2n"
            + " ** 3n) === 8n",
        "new java.util.HashMap({a: 1}).entrySet().iterator().next().getKey() == 'a'"
      })
  void theDialectHolds(String condition) throws IOException {
    assertThat(run("return (" + condition + ") ? r : null;", RECORD)).containsExactly(RECORD);
  }

  @Test
  void everySetterWorksAndWhatScriptsCannotSeeIsKept() throws IOException {
    assertThat(
            run(
                """
                var header = r.getHeaders()[0].toBuilder().setValue(7).build();
                var payload = r.getPayload().toBuilder().setBytes('né'.getBytes('UTF-8')).setMissingByteCount(2).build();
                return r.toBuilder().setId('r2').setGroupName('g').setUri('/y').setMethod(api.HttpRequestMethod.PUT)
                    .setTimestamp(r.getTimestamp()).setHeaders([header]).setPayload(payload).build();\
                """))
        .isEqualTo(
            RECORD.toBuilder()
                .id("r2")
                .group("g")
                .uri("/y")
                .method("PUT")
                .headers(Headers.of("Host", "7"))
                .payload(Payload.of("né").withState(Payload.State.CUT, 2))
                .build());
  }

  @Test
  void aRecordCanBeBuiltFromNothing() throws IOException {
    assertThat(
            run(
                """
                return api.ImmutableHttpRequestRecord.newBuilder().setId('n').setTimestamp(new Date(1000)).setGroupName('').setUri('/').setMethod('PURGE')
                    .setHeaders(new java.util.ArrayList()).setPayload(api.ImmutableHttpRequestPayload.newBuilder().setBytes([1, 255]).build()).build();\
                """))
        .isEqualTo(
            HttpRequestRecord.builder()
                .id("n")
                .timestamp(Instant.ofEpochSecond(1))
                .method("PURGE")
                .uri("/")
                .payload(Payload.of(new byte[] {1, -1}))
                .build());
  }

  @Test
  void changesInPlaceTakeEffectAsInTheOriginal() throws IOException {
    HttpRequestRecord changed =
        run("r.getHeaders().remove(1); r.getPayload().getBytes()[0] = 88; return r;");
    assertThat(changed.headers()).isEqualTo(Headers.of("Host", "shop.test"));
    assertThat(changed.payload().text()).isEqualTo("Xoë");
    assertThat(
            run("var b = r.toBuilder(); r.getHeaders().remove(1); return b.build();")
                .headers()
                .size())
        .isEqualTo(1);
  }

  @Test
  void aRebuiltPayloadStaysUnreadAndNotCut() throws IOException {
    HttpRequestRecord unread =
        RECORD.toBuilder().payload(Payload.EMPTY.withState(Payload.State.UNREAD, 5)).build();
    assertThat(
            run(
                "return"
                    + " r.toBuilder().setPayload(api.ImmutableHttpRequestPayload.newBuilder().setBytes([]).setMissingByteCount(5).build()).build();",
                unread))
        .containsExactly(unread);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      value = {
        "throw new Error('boom')|3|Error: boom",
        "r.nothing()|3|TypeError",
        "throw 'text'|3|text",
        "return|2|returned undefined",
        "return 5|2|returned a value of type number",
        "return {}|2|type Object",
        "return r.toBuilder()|2|without calling build()",
        "return r.toBuilder().setUri(null).build()|3|a record needs its uri",
        "return r.toBuilder().setHeaders(['x']).build()|3|header 0 of the list is not a header",
        "r.getHeaders().add('x'); return r|2|header 2 of the list",
        "exit(0)|3|exit()",
        "transform(r)|2|stack"
      })
  void aFailureNamesTheFileTheLineAndTheRecord(String body, int line, String cause) {
    assertThatThrownBy(() -> run(body))
        .isInstanceOf(ScriptException.class)
        .hasMessageStartingWith(directory.resolve("s.js") + ":" + line + ": record 'r1': ")
        .hasMessageContaining(cause);
  }

  @Test
  void aScriptThatCannotLoadSaysWhy() {
    assertThatThrownBy(() -> Script.load(file("\nfunction ( {")))
        .hasMessageContaining("s.js:2: SyntaxError");
    assertThatThrownBy(() -> Script.load(file("var x;")))
        .hasMessageEndingWith("defines no function transform(record) or edit(record)");
    assertThatThrownBy(
            () -> Script.load(Files.write(directory.resolve("l.js"), "\n'é'".getBytes(ISO_8859_1))))
        .hasMessageContaining("l.js:2: the text is not UTF-8");
  }

  @Test
  void aScriptLoadsHoweverItWasSaved() throws IOException {
    for (Charset charset : List.of(UTF_8, UTF_16LE)) {
      try (Script script =
          Script.load(
              Files.writeString(
                  directory.resolve("s.js"),
                  "\ufeffconst transform = r =>\r\n r.withId('é');",
                  charset))) {
        assertThat(script.transform(RECORD).get(0).id()).isEqualTo("é");
      }
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "new java.io.File(FILE).exists()",
        "Java.type('java.lang.System').getenv()",
        "r.getClass().getName()",
        "r.class.name",
        "java.util.Date.class.getClassLoader()",
        "new java.util.Formatter(FILE)",
        "load(FILE)",
        "new java.net.URI('file:' + FILE).toURL()",
        "java.lang.Integer.getInteger('x')",
        "r.unwrap()",
        "java.lang.Runtime.getRuntime()"
      })
  void javaBeyondTheAllowListIsOutOfReach(String expression) throws IOException {
    Path own = Files.writeString(directory.resolve("own.js"), "1");
    assertThatThrownBy(() -> run(expression.replace("FILE", "'" + own + "'") + "; return r;"))
        .isInstanceOf(ScriptException.class);
    assertThat(own).hasContent("1");
  }

  @Test
  void trustOpensAllOfJavaAndARefusalSaysSo() throws IOException {
    Path script =
        file("function transform(r) { return r.withId(new java.io.File('/a/b').getName()); }");
    try (Script trusted = Script.load(script, Script.Trust.FULL);
        Script untrusted = Script.load(script)) {
      assertThat(trusted.transform(RECORD).get(0).id()).isEqualTo("b");
      assertThatThrownBy(() -> untrusted.transform(RECORD))
          .hasMessageContaining("java.io.File is not among")
          .hasMessageContaining("--script-trusted");
    }
  }

  @Test
  void aFailedRunLeavesNoOutput() throws IOException {
    try (Script script =
            Script.load(
                file(
                    "var n = 0; function transform(r) { if (++n > 5000) throw 'late'; return r;"
                        + " }"));
        HttpRequestRecordWriter writer = Records.write(directory.resolve("out.csv"))) {
      assertThatThrownBy(
              () ->
                  new Distiller(script)
                      .distill(
                          HttpRequestRecordReader.of(Collections.nCopies(6000, RECORD)), writer))
          .hasMessageContaining("late");
    }
    assertThat(directory.toFile().list()).containsExactly("s.js");
  }
}
