package dev.hrrs.replayer.report;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;
import static org.awaitility.Awaitility.await;

import dev.hrrs.api.Skip;
import dev.hrrs.replayer.Failure;
import dev.hrrs.replayer.ReplaySummary;
import dev.hrrs.replayer.Sample;
import java.io.IOException;
import java.lang.ref.Reference;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import javax.xml.parsers.DocumentBuilderFactory;
import org.apache.jmeter.reporters.ResultCollector;
import org.apache.jmeter.samplers.SampleResult;
import org.apache.jmeter.util.JMeterUtils;
import org.apache.jmeter.visualizers.Visualizer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.w3c.dom.Element;

class SampleFilesTest {
  static final String NASTY = "=a<b>&\"c\",\n\033[0m\0";

  @TempDir Path directory;

  static Sample sample(String group, int status, long latencyMillis) {
    return new Sample(
        group,
        group,
        "http://127.0.0.1:1",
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
            <httpSample t="7" lt="3" ts="1700000000122" s="true" rc="399" lb="a.b" tn="hrrs-2"/>
            <httpSample t="7" lt="3" ts="1700000000122" s="false" rc="400" lb="a.b" tn="hrrs-2"/>
            <httpSample t="9" lt="3" ts="1700000000122" s="false" rc="timeout" lb="" tn="hrrs-2" rm="no response"/>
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

  @ParameterizedTest
  @ValueSource(strings = {"run.jtl", "run.csv"})
  void jmeterReadsBothForms(String name) throws Exception {
    Path file = directory.resolve(name);
    try (JtlWriter jtl = JtlWriter.open(file)) {
      jtl.accept(sample("a,\"b\" <é>", 200, 7));
      jtl.accept(sample("c", 0, 9));
    }
    assertThat(readWithJmeter(file))
        .extracting(
            SampleResult::getSampleLabel,
            SampleResult::getTime,
            SampleResult::getLatency,
            SampleResult::getTimeStamp,
            SampleResult::getResponseCode,
            SampleResult::isSuccessful)
        .containsExactly(
            tuple("a,\"b\" <é>", 7L, 3L, 1_700_000_000_122L, "200", true),
            tuple("c", 9L, 3L, 1_700_000_000_122L, "timeout", false));
  }

  private List<SampleResult> readWithJmeter(Path file) throws IOException {
    Path bin = Files.createDirectories(directory.resolve("bin"));
    // JMeter's distribution has these files, and its jar does not.
    Files.writeString(
        bin.resolve("saveservice.properties"),
        """
        _version=5.0
        _file_encoding=UTF-8
        testResults=org.apache.jmeter.save.TestResultWrapper
        httpSample=org.apache.jmeter.samplers.SampleResult
        _org.apache.jmeter.save.converters.TestResultWrapperConverter=collection
        _org.apache.jmeter.save.converters.SampleResultConverter=collection
        """);
    Files.writeString(bin.resolve("upgrade.properties"), "");
    JMeterUtils.setJMeterHome(directory.toString());
    JMeterUtils.loadJMeterProperties(
        Files.writeString(bin.resolve("jmeter.properties"), "").toString());
    List<SampleResult> read = new ArrayList<>();
    ResultCollector collector = new ResultCollector();
    collector.setFilename(file.toString());
    Visualizer listener =
        new Visualizer() {
          @Override
          public void add(SampleResult result) {
            read.add(result);
          }

          @Override
          public boolean isStats() {
            return false;
          }
        };
    collector.setListener(listener);
    // The collector holds its listener only weakly.
    try {
      collector.loadExistingFile();
    } finally {
      Reference.reachabilityFence(listener);
    }
    return read;
  }

  @Test
  void theCsvHasJmetersColumnsAndNoFormula() throws IOException {
    Path file = directory.resolve("run.csv");
    try (JtlWriter jtl = JtlWriter.open(file)) {
      jtl.accept(sample("=1+1\n", 404, 7));
    }
    assertThat(Files.readAllLines(file))
        .containsExactly(
            "timeStamp,elapsed,label,responseCode,responseMessage,threadName,dataType,success,failureMessage,bytes,sentBytes,grpThreads,allThreads,Latency,IdleTime,Connect",
            "1700000000122,7,'=1+1\\u000a,404,Not Found,hrrs-2,text,false,,90,40,3,3,3,0,1");
  }

  @Test
  void aResultsFileThatWasCutOffGivesWhatItHasAndSaysSo() throws IOException {
    Path file = directory.resolve("run.results");
    List<Sample> written = List.of(sample(NASTY, 200, 7), sample("b", 0, 9));
    try (Results results = Results.create(file)) {
      for (Sample sample : written) {
        results.accept(sample);
      }
    }
    Files.writeString(file, "{\"sentAt\":17", StandardOpenOption.APPEND);
    List<Sample> read = new ArrayList<>();
    List<Skip> skips = new ArrayList<>();
    ReplaySummary summary = Results.read(List.of(file), 10, skips::add, read::add);
    assertThat(read).isEqualTo(written);
    assertThat(skips).extracting(Skip::place).containsExactly(file + ":4");
    assertThat(summary.warnings()).hasSize(2);
  }

  @Test
  void aTimeStampPlusTheElapsedTimeIsTheEndOfARequestThatWaited() throws IOException {
    Path file = directory.resolve("run.csv");
    try (JtlWriter jtl = JtlWriter.open(file)) {
      // Due at second 6, sent at 10, and answered 5 ms later.
      jtl.accept(
          new Sample(
              "a",
              "a",
              "",
              10_000_000,
              true,
              4_000_000,
              0,
              0,
              5000,
              5000,
              200,
              null,
              1,
              1,
              1,
              1,
              0,
              -1));
    }

    assertThat(Files.readAllLines(file).get(1)).startsWith("6000,4005,");
  }
}
