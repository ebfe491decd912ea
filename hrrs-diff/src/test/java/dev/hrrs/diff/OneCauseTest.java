package dev.hrrs.diff;

import static dev.hrrs.diff.Instances.CANDIDATE;
import static dev.hrrs.diff.Instances.HTML;
import static dev.hrrs.diff.Instances.JSON;
import static dev.hrrs.diff.Instances.diff;
import static dev.hrrs.diff.Instances.instance;
import static dev.hrrs.diff.Instances.ok;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import dev.hrrs.diff.Instances.Site;
import dev.hrrs.diff.report.DiffReports;
import dev.hrrs.testing.Browser;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** One cause is one finding. */
class OneCauseTest {

  @ParameterizedTest
  @CsvSource(
      delimiterString = " ~ ",
      quoteCharacter = '`',
      value = {
        "text/html ~ <table>*</table> ~ <tr class=STRIPE><td>POSITION<td><a"
            + " href=/n/ID?t=RANDOM>Note ID</a><td>open ~ /html/body/table/tr[*]",
        "text/html ~ * ~ <div class=card><h3>Note ID</h3><i title=RANDOM></i></div> ~"
            + " /html/body/div.card[*]",
        "application/json ~ [*0] ~ {\"rank\":POSITION,\"t\":\"RANDOM\",\"name\":\"Note ID\"}, ~"
            + " $[*]",
        "text/plain ~ * ~ note ID RANDOM\\n ~ line 4"
      })
  void aRowMoreOrLessIsOneFinding(String type, String frame, String row, String path)
      throws IOException {
    for (boolean removed : List.of(true, false)) {
      Site site =
          (instance, target, time) -> {
            List<Integer> ids =
                IntStream.range(100, 400)
                    .filter(id -> id != 103 || removed != (instance == CANDIDATE))
                    .boxed()
                    .toList();
            return ok(
                frame.replace(
                    "*",
                    IntStream.range(0, ids.size())
                        .mapToObj(
                            i ->
                                row.replace("STRIPE", i % 2 == 0 ? "even" : "odd")
                                    .replace("POSITION", "" + i)
                                    .replace("ID", "" + ids.get(i))
                                    .replace("RANDOM", UUID.randomUUID().toString())
                                    .replace("\\n", "\n"))
                        .collect(Collectors.joining())),
                "Content-Type: " + type);
          };

      assertThat(diff(site, "POST /").findings())
          .extracting(Finding::path, Finding::kind)
          .containsExactly(tuple(path, removed ? "missing" : "added"));
    }
  }

  @Test
  void aFooterIsOneFindingThatListsItsRoutesAndAnotherChangeIsAnother() throws IOException {
    Site site =
        (instance, target, time) ->
            ok(
                "<div>".repeat(target.length())
                    + "<h1>"
                    + (instance == CANDIDATE && target.equals("/a") ? "Basket" : "Cart")
                    + "</h1><footer>Made by "
                    + (instance == CANDIDATE ? "them" : "us")
                    + "</footer>",
                HTML);

    assertThat(diff(site, "POST /a", "POST /bb", "POST /bb", "POST /ccc").findings())
        .extracting(Finding::candidate, Finding::count, Finding::routes)
        .containsExactly(
            tuple("Made by them", 4L, List.of("/a", "/bb", "/ccc")),
            tuple("Basket", 1L, List.of("/a")));
  }

  @Test
  void thePageOpensWithAnIndexMarksEachChangeAndFoldsItsCommand(@TempDir Path directory)
      throws Exception {
    Site site =
        (instance, target, time) ->
            ok(
                "{\"note\":\"costs "
                    + (instance == CANDIDATE ? "<img src=x>" : target)
                    + " today\"}",
                JSON);
    DiffSummary summary =
        diff(
            site,
            IntStream.range(0, 50)
                .mapToObj(i -> "POST /p" + (char) ('a' + i / 8) + (char) ('a' + i % 8))
                .toArray(String[]::new));
    Path file = Files.writeString(directory.resolve("diff.html"), DiffReports.html(summary));

    assertThat(
            Browser.evaluate(
                file,
                """
                const links = page.querySelector('table').querySelectorAll('a');
                const first = page.querySelector(links[0].getAttribute('href'));
                const [left, right, curl] = first.querySelectorAll('pre');
                return [page.querySelector('h1').textContent, links.length, left.textContent.trim(), first.querySelector('del').textContent,
                  first.querySelector('ins').textContent, left.offsetTop === right.offsetTop, page.images.length,
                  curl.checkVisibility(), curl.textContent.includes("/paa'")].join('|');
                """))
        .isEqualTo(
            "50 findings in 50 requests|50|{note: \"costs /paa today\"}|/paa|<img"
                + " src=x>|true|0|false|true");
  }

  @Test
  void aRowLessHidesNoChangeByOneInALaterRow() throws IOException {
    Site site =
        (instance, target, time) ->
            ok(
                instance == CANDIDATE
                    ? "[{\"n\":\"b\",\"stock\":30},{\"n\":\"c\",\"stock\":7}]"
                    : "[{\"n\":\"a\",\"stock\":5},{\"n\":\"b\",\"stock\":31},{\"n\":\"c\",\"stock\":7}]",
                JSON);

    assertThat(diff(site, "POST /").findings())
        .extracting(Finding::path)
        .containsExactly("$[*]", "$[*].stock");
  }
}
