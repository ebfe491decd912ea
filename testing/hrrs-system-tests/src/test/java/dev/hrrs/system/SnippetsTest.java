package dev.hrrs.system;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.hrrs.api.Headers;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.distiller.Script;
import dev.hrrs.testing.Docs;
import dev.hrrs.testing.Traffic;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The code that the docs show. Their commands are checked beside the commands' own tests. */
class SnippetsTest {
  private static final String IMPORTS =
      Stream.of(
              "dev.hrrs.api",
              "dev.hrrs.records",
              "dev.hrrs.replayer",
              "dev.hrrs.pipeline",
              "dev.hrrs.distiller",
              "dev.hrrs.servlet",
              "dev.hrrs.spring",
              "dev.hrrs.httpclient5",
              "dev.hrrs.junit",
              "org.apache.hc.client5.http.impl.classic",
              "org.springframework.boot.test.context",
              "static org.springframework.boot.test.context.SpringBootTest.WebEnvironment",
              "jakarta.servlet.http",
              "java.nio.file",
              "org.springframework.context.annotation",
              "static org.assertj.core.api.Assertions")
          .map(name -> "import " + name + ".*;")
          .collect(Collectors.joining());
  @TempDir Path directory;

  static List<String> java() throws IOException {
    return Docs.blocks("java");
  }

  static List<String> js() throws IOException {
    return Docs.blocks("js");
  }

  @ParameterizedTest
  @MethodSource("java")
  void javaCompiles(String snippet) throws IOException {
    String member =
        snippet.startsWith("@Bean") ? snippet : "void run() throws Exception {\n" + snippet + "}";
    Path source =
        Files.writeString(
            directory.resolve("Snippet.java"), IMPORTS + "class Snippet {\n" + member + "}");
    ByteArrayOutputStream errors = new ByteArrayOutputStream();
    int code =
        ToolProvider.getSystemJavaCompiler()
            .run(null, errors, errors, "-proc:none", source.toString());
    assertThat(code).as(errors.toString(UTF_8)).isZero();
  }

  @ParameterizedTest
  @MethodSource("js")
  void aScriptRunsAndTakesAHeaderOut(String snippet) throws IOException {
    HttpRequestRecord record =
        Traffic.record(1).toBuilder().headers(Headers.of("Cookie", "a=1", "X-Debug", "1")).build();
    try (Script script = Script.load(Files.writeString(directory.resolve("snippet.js"), snippet))) {
      assertThat(script.transform(record))
          .singleElement()
          .satisfies(edited -> assertThat(edited.headers().size()).isEqualTo(1));
    }
  }
}
