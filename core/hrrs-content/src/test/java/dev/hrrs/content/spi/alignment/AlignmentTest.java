package dev.hrrs.content.spi.alignment;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hrrs.api.Headers;
import dev.hrrs.api.Payload;
import dev.hrrs.content.spi.alignment.Counterpart.Evidence;
import dev.hrrs.content.spi.tree.ContentNode;
import dev.hrrs.content.spi.tree.MessageTree;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AlignmentTest {
  private static MessageTree tree(String body) {
    String type =
        body.startsWith("<?xml")
            ? "text/xml"
            : body.startsWith("<")
                ? "text/html"
                : body.startsWith("id,") ? "text/csv" : "application/json";
    return MessageTree.of(Headers.of("Content-Type", type), Payload.of(body.replace('¶', '\n')));
  }

  private static Counterpart counterpartOfOne(String first, String second, RowHints hints) {
    MessageTree tree = tree(first);
    ContentNode one =
        tree.nodes().stream().filter(node -> node.text().equals("1")).findFirst().orElseThrow();
    return new Alignment(tree, tree(second), hints).counterpart(one);
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = " ~ ",
      quoteCharacter = '`',
      textBlock =
          """
          {"id":1,"at":"a"} ~ {"at":"b","id":8} ~ PLACE
          [{"id":1,"n":"Ann"}] ~ [{"id":1,"n":"Old"},{"id":8,"n":"Ann"}] ~ ROW
          [{"id":1,"n":"Item 2"}] ~ [{"id":1,"n":"Item 3"},{"id":8,"n":"Item 2"}] ~ ROW
          [{"id":1,"n":"Note 1"}] ~ [{"id":5,"n":"Note 5"},{"id":8,"n":"Note 1"}] ~ ROW
          [{"id":1,"total":30}] ~ [{"id":1,"total":99},{"id":8,"total":30}] ~ ROW
          [{"id":1,"n":"Ann","at":"2026-01-02T10:00"}] ~ [{"id":8,"n":"Ann","at":"2026-03-04T11:11"}] ~ ROW
          [{"id":1,"n":"Printer on fire","s":"open"}] ~ [{"id":1,"n":"Other","s":"open"},{"id":8,"n":"Printer on fire","s":"shut"}] ~ ROW
          [{"n":"A","l":[{"id":2,"n":"x"}]},{"n":"B","l":[{"id":1,"n":"x"}]}] ~ [{"n":"B","l":[{"id":8,"n":"x"}]},{"n":"A","l":[{"id":1,"n":"x"}]}] ~ ROW
          {"1":{"n":"Ann"}} ~ {"1":{"n":"Old"},"8":{"n":"Ann"}} ~ ROW
          [{"id":1}] ~ [{"id":8}] ~ ORDER
          id,name¶1,Ann¶ ~ id,name¶1,Old¶8,Ann¶ ~ ROW
          <?xml?><os><o id="1" n="Ann"/></os> ~ <?xml?><os><o id="1" n="Old"/><o id="8" n="Ann"/></os> ~ ROW
          <div><b>Ann</b><a href=/a/1/edit>Edit</a></div> ~ <div><b>Old</b><a href=/a/1/edit>Edit</a></div><div><b>Ann</b><a href=/a/8/edit>Edit</a></div> ~ ROW
          <tr><td>Ann<td><ul><li><a href=/a/1>Edit</a></ul> ~ <tr><td>Old<td><ul><li><a href=/a/1>Edit</a></ul><tr><td>Ann<td><ul><li><a href=/a/8>Edit</a></ul> ~ ROW
          <li><a href=/a/1>Bug #1: Ann</a> ~ <li><a href=/a/1>Bug #1: Old</a><li><a href=/a/8>Bug #8: Ann</a> ~ ROW
          <ul><li><a href=/a/1>Ann</a><li><a href=/a/2>Bo</a></ul> ~ <main><ol><li><a href=/a/1>Bo</a><li><a href=/p/a/8>Ann</a></ol></main> ~ ROW
          <dl><dt>Ann<dd><a href=/a/1>Delete</a></dl> ~ <dl><dt>Old<dd><a href=/a/1>Delete</a><dt>Ann<dd><a href=/a/8>Delete</a></dl> ~ ROW
          <p><input type=checkbox name=a value=1><label>Ann</label> ~ <p><input type=checkbox name=a value=1><label>Old</label><input type=checkbox name=a value=8><label>Ann</label> ~ ROW
          <input type=hidden name=v value=1> ~ <div><input type=hidden name=v value=8></div> ~ PLACE
          """)
  void aValueMeetsThatOfTheRowWhichShowsTheSame(String first, String second, Evidence evidence) {
    Counterpart found = counterpartOfOne(first, second, RowHints.NONE);
    assertThat(List.of(found.node().text(), found.evidence())).containsExactly("8", evidence);
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = " ~ ",
      quoteCharacter = '`',
      textBlock =
          """
          [{"id":1,"n":"Ann"}] ~ [{"id":1,"n":"Old"}]
          [{"id":1,"n":"Item 2"}] ~ [{"id":1,"n":"Item 3"}]
          [{"id":1,"n":"user1234"}] ~ [{"id":1,"n":"user9999"}]
          [{"id":1,"total":30}] ~ [{"id":1,"total":99},{"id":2,"total":5}]
          [{"id":1,"type":"note","state":"open","n":"A"}] ~ [{"id":1,"type":"note","state":"open","n":"B"}]
          [{"id":1,"state":"in progress","n":"A"}] ~ [{"id":1,"state":"in progress","n":"B"},{"id":2,"state":"in progress","n":"C"}]
          [{"id":1,"n":"Ann","d":"Engineering"},{"id":2,"n":"Cy","d":"Sales"}] ~ [{"id":7,"n":"Bob","d":"Engineering"},{"id":8,"n":"Di","d":"Law"}]
          [{"id":1,"no":17,"total":10.5,"s":"open"}] ~ [{"id":55,"no":877,"total":9900,"s":"open"}]
          <div><a href=/a/1>Ann</a></div> ~ <div><a href=/a/1>Old</a></div>
          <tr><td>Ann<td><ul><li><a href=/a/1>Edit</a></ul> ~ <tr><td>Old<td><ul><li><a href=/a/1>Edit</a></ul>
          """)
  void anotherRowWithTheSameIdIsNoMatch(String first, String second) {
    assertThat(counterpartOfOne(first, second, RowHints.NONE).evidence())
        .isLessThan(Evidence.ORDER);
  }

  @Test
  void aKnownNameFindsItsRowAndItsNamesakes() {
    RowHints hints =
        new RowHints() {
          @Override
          public boolean isName(String text) {
            return text.equals("A");
          }
        };
    assertThat(
            counterpartOfOne(
                    "[{\"id\":1,\"n\":\"A\",\"by\":\"ann\"}]",
                    "[{\"id\":8,\"n\":\"A\",\"by\":\"tester\"}]",
                    hints)
                .evidence())
        .isEqualTo(Evidence.ROW);
    Counterpart twins =
        counterpartOfOne(
            "[{\"id\":1,\"n\":\"A\"}]", "[{\"id\":1,\"n\":\"A\"},{\"id\":8,\"n\":\"A\"}]", hints);
    assertThat(twins.namesakes()).map(ContentNode::text).containsExactly("1", "8");
    assertThat(twins.names()).containsExactly("A");
  }

  @Test
  void everyRowOfALongListInAnotherOrderIsPaired() {
    int rows = 20_000;
    Function<IntStream, MessageTree> list =
        ids ->
            tree(
                ids.mapToObj(id -> "{\"id\":" + id + ",\"n\":\"row " + id % rows + " x\"}")
                    .collect(Collectors.joining(",", "[", "]")));
    MessageTree first = list.apply(IntStream.range(rows, 2 * rows));
    Alignment alignment =
        new Alignment(
            first, list.apply(IntStream.range(0, rows).map(i -> 3 * rows - 1 - i)), RowHints.NONE);
    assertThat(first.nodes().stream().filter(node -> node.name().equals("id")))
        .hasSize(rows)
        .allMatch(
            id ->
                Integer.parseInt(alignment.counterpart(id).node().text())
                    == Integer.parseInt(id.text()) + rows);
  }
}
