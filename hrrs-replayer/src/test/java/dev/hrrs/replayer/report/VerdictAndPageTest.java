package dev.hrrs.replayer.report;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hrrs.api.Accounting;
import dev.hrrs.replayer.Correlation;
import dev.hrrs.replayer.Gate;
import dev.hrrs.replayer.ReplaySummary;
import dev.hrrs.replayer.Sample;
import dev.hrrs.replayer.internal.RunFacts;
import dev.hrrs.replayer.internal.RunSummary;
import dev.hrrs.replayer.spi.SampleStatistics;
import dev.hrrs.replayer.spi.Shard;
import dev.hrrs.testing.Browser;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class VerdictAndPageTest {
  private static final String HOSTILE = "</td><script>document.title='taken'</script><img src=x>";
  private final HtmlReport page = new HtmlReport();

  private ReplaySummary summary() {
    SampleStatistics statistics = new SampleStatistics(10);
    for (int i = 1; i <= 100; i++) {
      Sample sample =
          SampleFilesTest.sample(
              i <= 9 ? HOSTILE : i <= 20 ? "slow" : "/orders/{id}",
              i == 1 ? 500 : 200,
              i > 9 && i <= 20 ? 2000 : 10);
      statistics.accept(sample);
      page.accept(sample);
    }
    return new RunSummary(
        statistics,
        new RunFacts(
            new Accounting(100, 0, Map.of()),
            Map.of(),
            Correlation.NONE,
            List.of(),
            Shard.ALL,
            List.of()));
  }

  @ParameterizedTest
  @CsvSource({
    "p90>1s,true",
    "p50 > 1s,false",
    "errors>1%,false",
    "errors>=1%,true",
    "errors>0,true",
    "mismatches>0,true",
    "/orders/7:max>10ms,false",
    "slow:mean>1.5s,true",
    "typo:errors>0,true",
    "rate<1/s,false",
    "unresolved>0,false"
  })
  void aGateJudgesItsFigure(String gate, boolean fails) {
    assertThat(Verdict.of(summary(), List.of(Gate.parse(gate))).failed()).isEqualTo(fails);
  }

  @Test
  void thePageLeadsWithTheVerdictSortsAndKeepsTextAsText(@TempDir Path directory) throws Exception {
    ReplaySummary summary = summary();
    Path file =
        Files.writeString(
            directory.resolve("report.html"),
            page.render(summary, Verdict.of(summary, List.of(Gate.parse("p90>1s")))));
    assertThat(
            Browser.evaluate(
                    file,
                    """
                    const names = () => [...page.querySelectorAll('td:first-child')].map(cell => cell.textContent).join(' ');
                    const sorted = column => { page.querySelectorAll('th button')[column].click(); return names(); };
                    return [page.body.firstElementChild.querySelector('h1').textContent, page.title, page.images.length,
                      page.querySelectorAll('svg').length, frames[0].getComputedStyle(page.querySelector('h1')).fontSize,
                      sorted(7), sorted(1), sorted(1)].join('\\n');
                    """)
                .lines())
        .containsExactly(
            "Failed: 1 of 1 gates",
            "HRRS replay: Failed: 1 of 1 gates",
            "0",
            "5",
            "24px",
            "slow /orders/{id} " + HOSTILE,
            "/orders/{id} slow " + HOSTILE,
            HOSTILE + " slow /orders/{id}");
  }

  @Test
  void aTerminalGetsNoEscapes() {
    SampleStatistics statistics = new SampleStatistics(10);
    statistics.accept(SampleFilesTest.sample(SampleFilesTest.NASTY, 200, 1));
    statistics.accept(SampleFilesTest.sample("b", 200, 1));
    assertThat(
            TextReport.of(
                new RunSummary(
                    statistics,
                    new RunFacts(
                        new Accounting(2, 0, Map.of()),
                        Map.of(),
                        Correlation.NONE,
                        List.of(),
                        Shard.ALL,
                        List.of()))))
        .contains("\\u001b[0m")
        .doesNotContain("\033");
  }
}
