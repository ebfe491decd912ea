package dev.hrrs.replayer.report;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.hrrs.replayer.Failure;
import dev.hrrs.replayer.Sample;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import javax.xml.parsers.DocumentBuilderFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.w3c.dom.Element;

class SampleFilesTest {
  static final String NASTY = "=a<b>&\"c\",\n\033[0m\0";

  @TempDir Path directory;

  static Sample sample(String group, int status, long latencyMillis) {
    return new Sample(
        group,
        group,
        1_700_000_000_123_456L,
        true,
        1000,
        0,
        1000,
        2000,
        latencyMillis * 1000 - 1000,
        status,
        status == 0 ? new Failure("timeout", "no response") : null,
        40,
        90,
        2,
        3,
        200,
        5000);
  }

  @Test
  void theXmlJtlHasTheOriginalsShape() throws IOException {
    Path file = directory.resolve("run.jtl");
    try (JtlWriter jtl = JtlWriter.open(file)) {
      jtl.accept(sample("a.b", 399, 7));
      jtl.accept(sample("a.b", 400, 7));
      jtl.accept(sample("", 0, 9));
    }
    assertThat(file)
        .hasContent(
            """
            <?xml version="1.0" encoding="UTF-8"?>
            <testResults version="1.2">
            <httpSample t="7" lt="2" ts="1700000000123" s="true" rc="399" lb="a.b" tn="hrrs-2"/>
            <httpSample t="7" lt="2" ts="1700000000123" s="false" rc="400" lb="a.b" tn="hrrs-2"/>
            <httpSample t="9" lt="2" ts="1700000000123" s="false" rc="timeout" lb="" tn="hrrs-2" rm="no response"/>
            </testResults>
            """);
  }

  @Test
  void recordedTextStaysTextInXml() throws Exception {
    Path file = directory.resolve("run.xml");
    try (JtlWriter jtl = JtlWriter.open(file)) {
      jtl.accept(sample(NASTY, 200, 7));
    }
    Element sample =
        (Element)
            DocumentBuilderFactory.newInstance()
                .newDocumentBuilder()
                .parse(file.toFile())
                .getElementsByTagName("httpSample")
                .item(0);
    assertThat(sample.getAttribute("lb")).isEqualTo("=a<b>&\"c\",\n\ufffd[0m\ufffd");
  }

  @Test
  void timersAreWrittenAtTheEndAndMissNoValue() throws IOException {
    Path file = directory.resolve("metrics.txt");
    try (MetricsWriter metrics = MetricsWriter.open(file, Duration.ofHours(1), 2)) {
      metrics.accept(sample("a", 500, 4321));
      for (int i = 0; i < 50_000; i++) {
        metrics.accept(sample(i == 0 ? "__all__" : i == 1 ? "third" : "a", 200, 2));
      }
    }
    assertThat(Files.readAllLines(file).stream().filter(line -> line.matches("[\\w.]+")))
        .containsExactlyInAnyOrder(
            "__all__",
            "__all__.200",
            "__all__.500",
            "a",
            "a.200",
            "a.500",
            "___all__",
            "___all__.200",
            "other",
            "other.200");
    assertThat(file)
        .content()
        .containsPattern("\n__all__\n +count = 50001\n(.*\n){5} +max = 4321.00 milliseconds");
  }

  @Test
  void timersAreWrittenEachPeriod() throws IOException {
    Path file = directory.resolve("metrics.txt");
    try (MetricsWriter metrics = MetricsWriter.open(file, Duration.ofMillis(20), 10)) {
      metrics.accept(sample("a", 200, 2));
      await()
          .untilAsserted(
              () ->
                  assertThat(Files.readAllLines(file).stream().filter("a.200"::equals))
                      .hasSizeGreaterThan(1));
    }
  }
}
