package dev.hrrs.replayer;

import static dev.hrrs.replayer.Exchanges.FORM;
import static dev.hrrs.replayer.Exchanges.HTML;
import static dev.hrrs.replayer.Exchanges.JSON;
import static dev.hrrs.replayer.Exchanges.answer;
import static dev.hrrs.replayer.Exchanges.answering;
import static dev.hrrs.replayer.Exchanges.call;
import static dev.hrrs.replayer.Exchanges.headers;
import static dev.hrrs.replayer.Exchanges.received;
import static org.assertj.core.api.Assertions.assertThat;

import dev.hrrs.api.Accounting;
import dev.hrrs.api.Header;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.HttpRequestRecordReader;
import dev.hrrs.api.RecordedResponse;
import dev.hrrs.api.Skip;
import dev.hrrs.testing.ScriptedServer;
import dev.hrrs.testing.WireMessage;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.UUID;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Ids go to the rows that they meant, on a target that has other rows. */
class RowIdentityTest {
  /** A list of notes whose ids show only in its page. */
  private static final class Notes implements ScriptedServer.Script {
    final Map<Integer, String> rows = new TreeMap<>();
    private int lastId;

    Notes(String... titles) {
      Stream.of(titles).forEach(title -> rows.put(++lastId, title));
    }

    synchronized RecordedResponse handle(String target, String body) {
      String[] path = target.split("/", -1);
      if (target.equals("/login")) {
        return answer(200, "", "Set-Cookie: sid=" + UUID.randomUUID());
      }
      if (target.equals("/notes")) {
        return answer(
            200,
            rows.entrySet().stream()
                .map(
                    row ->
                        "<tr><td>"
                            + row.getValue()
                            + "<td><a href=/notes/"
                            + row.getKey()
                            + "/edit>Edit</a>")
                .collect(Collectors.joining("", "<table>", "</table>")),
            HTML);
      }
      if (target.equals("/notes/new")) {
        rows.put(++lastId, body.substring("title=".length()));
      } else if (body.isEmpty()
          ? rows.remove(Integer.valueOf(path[2])) == null
          : rows.replace(Integer.valueOf(path[2]), body.substring("title=".length())) == null) {
        return answer(404, "");
      }
      return answer(302, "", "Location: /notes");
    }

    @Override
    public void answer(WireMessage request, ScriptedServer.Reply reply) throws IOException {
      RecordedResponse live = handle(request.target(), request.body());
      reply.send(
          live.status(),
          live.payload().text(),
          live.headers().asList().stream().map(Header::toString).toArray(String[]::new));
    }

    private static RecordedResponse answer(int status, String body, String... headerLines) {
      return Exchanges.answer(status, body, headerLines);
    }
  }

  /** Each step is a user, a target, and for a write a title. */
  private static List<HttpRequestRecord> record(List<String> steps) {
    Notes notes = new Notes();
    Map<String, String> cookies = new HashMap<>();
    List<HttpRequestRecord> records = new ArrayList<>();
    for (String step : steps) {
      String[] parts = step.split(" ", 3);
      String body = parts.length > 2 ? "title=" + parts[2] : "";
      RecordedResponse response = notes.handle(parts[1], body);
      records.add(
          call(
                  (parts[1].equals("/notes") ? "GET " : "POST ") + parts[1],
                  body,
                  FORM,
                  "Cookie: " + cookies.getOrDefault(parts[0], "a=b"))
              .timestamp(Replays.START.plusSeconds(records.size()))
              .response(response)
              .build());
      response.headers().all("Set-Cookie").forEach(cookie -> cookies.put(parts[0], cookie));
    }
    return records;
  }

  private static ReplaySummary replay(Notes target, int copies, List<String> steps)
      throws IOException {
    try (ScriptedServer server = new ScriptedServer(target)) {
      return Replays.replay(Replayer.to(server.url()).maxSpeed().multiply(copies), record(steps))
          .summary();
    }
  }

  @Test
  void sessionsThatInterleaveKeepTheirOwnRowsAndTheOrderOnSharedOnes() throws IOException {
    List<String> steps = new ArrayList<>();
    List<String> expected = new ArrayList<>(List.of("OldA", "OldB"));
    for (int i = 1; i <= 30; i++) {
      String owner = "owner" + i;
      String guest = "guest" + i;
      int id = 2 * i - 1;
      steps.addAll(
          List.of(
              owner + " /login",
              guest + " /login",
              owner + " /notes/new Draft" + i,
              guest + " /notes/new Spam" + i,
              guest + " /notes",
              guest + " /notes/" + id + "/edit Seen" + i,
              owner + " /notes",
              owner + " /notes/" + id + "/edit Final" + i,
              owner + " /notes/" + (id + 1) + "/edit"));
      expected.add("Final" + i);
    }
    Notes target = new Notes("OldA", "OldB");
    ReplaySummary summary = replay(target, 1, steps);
    assertThat(target.rows.values()).containsExactlyInAnyOrderElementsOf(expected);
    assertThat(summary.divergences()).isEmpty();
  }

  @Test
  void amongNamesakesEachCopyTakesTheRowThatIsNew() throws IOException {
    Notes target = new Notes("Plan", "Other");
    replay(target, 5, List.of("a /login", "a /notes/new Plan", "a /notes", "a /notes/1/edit Done"));
    assertThat(target.rows.values())
        .containsExactly("Plan", "Other", "Done", "Done", "Done", "Done", "Done");
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aWriteToARowThatTheTargetLacksIsSkippedCountedAndNamed(boolean sendUnresolved)
      throws IOException {
    List<Skip> skips = new ArrayList<>();
    List<HttpRequestRecord> records =
        Stream.of(
                call("GET /notes", "")
                    .response(
                        answer(
                            200,
                            "[{\"id\":1,\"t\":\"Mine\"},{\"id\":2,\"t\":\"Same\"}]",
                            JSON,
                            "Set-Cookie: sid=a")),
                call("GET /notes/1", "", "Cookie: sid=a").response(answer(200, "{\"id\":1}", JSON)),
                call("DELETE /notes/1", "", "Cookie: sid=a"),
                call("GET /trash?note=1&_nonce=x", "", "Cookie: sid=a"),
                call("DELETE /notes/2", "", "Cookie: sid=a"))
            .map(HttpRequestRecord.Builder::build)
            .toList();
    try (ScriptedServer server =
        answering(
            answer(
                200,
                "[{\"id\":1,\"t\":\"Theirs\"},{\"id\":2,\"t\":\"Same\"}]",
                JSON,
                "Set-Cookie: sid=b"),
            answer(200, "{\"id\":1}", JSON))) {
      ReplaySummary summary =
          Replays.serial(server)
              .sendUnresolved(sendUnresolved)
              .skipHandler(skips::add)
              .build()
              .replay(HttpRequestRecordReader.of(records));
      assertThat(summary.correlation().unresolved()).isEqualTo(3);
      if (sendUnresolved) {
        assertThat(server.targets()).hasSize(5);
        return;
      }
      assertThat(server.targets()).containsExactly("/notes", "/notes/1", "/notes/2");
      assertThat(summary.accounting()).isEqualTo(new Accounting(3, 0, Map.of("unmapped id", 2L)));
      assertThat(skips.get(0).detail())
          .contains("DELETE /notes/{id}", "the id after /notes, from GET /notes");
      assertThat(summary.divergences())
          .singleElement()
          .extracting(Divergence::live)
          .isEqualTo("not sent");
    }
  }

  @Test
  void aLongRowOfSkippedWritesIsCountedWhole() throws IOException {
    List<HttpRequestRecord> records = new ArrayList<>();
    records.add(call("POST /notes", "").response(answer(201, "{\"id\":1}", JSON)).build());
    records.addAll(Collections.nCopies(5000, call("PUT /notes/1", "").build()));
    try (ScriptedServer server =
        new ScriptedServer(
            (request, reply) -> {
              // So that the writes pile up behind this one.
              Thread.sleep(500);
              reply.send(500, "");
            })) {
      assertThat(Replays.replay(Replays.serial(server), records).summary().accounting())
          .isEqualTo(new Accounting(1, 0, Map.of("unmapped id", 5000L)));
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = " ~ ",
      quoteCharacter = '`',
      value = {
        "[{\"ticket_id\":\"TCK-10002\",\"t\":\"@\"}] ~ /tickets/TCK-10002",
        "<select name=session><option value=2>@</select> ~ /book?session=2",
        "<li><a href=/topic.php?t=2>@</a> ~ /topic.php?t=2",
        "[{\"slug\":\"hello\",\"t\":\"@\"}] ~ /posts/hello",
        "<li><a href=/posts//2>@</a> ~ /posts//2?next=/a//b"
      })
  void whateverAnIdIsCalledItIsNotSentToAnotherRow(String list, String write) throws IOException {
    Function<String, RecordedResponse> page =
        title -> answer(200, list.replace("@", title), list.startsWith("<") ? HTML : JSON);
    try (ScriptedServer server = answering(page.apply("Theirs"))) {
      Replays.replay(
          Replays.serial(server),
          call("GET /posts", "").response(page.apply("Mine")),
          call("POST " + write, ""));
      assertThat(server.targets()).containsExactly("/posts");
    }
  }

  @Test
  void aRowWhoseCreationFailedIsNotMistakenForItsNamesake() throws IOException {
    RecordedResponse list = answer(200, "[{\"id\":1,\"t\":\"Plan\"}]", JSON);
    try (ScriptedServer server = answering(answer(409, ""), list)) {
      Replays.replay(
          Replays.serial(server),
          call("POST /notes", "{\"t\":\"Plan\"}", JSON).response(answer(204, "")),
          call("GET /notes", "").response(list),
          call("DELETE /notes/1", ""));
      assertThat(server.targets()).containsExactly("/notes", "/notes");
    }
  }

  @Test
  void aRowThatShowsOnlyItsIdIsTheNewestAfterTheWriteThatMadeIt() throws IOException {
    IntFunction<String> row = id -> "<li><a href=/orders/" + id + ">Order " + id + "</a>";
    RecordedResponse made = answer(302, "", "Location: /orders", "Set-Cookie: sid=a");
    try (ScriptedServer server =
        answering(made, answer(200, row.apply(1) + row.apply(2) + row.apply(3), HTML))) {
      Replays.replay(
          Replays.serial(server),
          call("POST /orders/new", "n=5", FORM).response(made),
          call("GET /orders", "", "Cookie: sid=a").response(answer(200, row.apply(1), HTML)),
          call("DELETE /orders/1", "", "Cookie: sid=a"));
      assertThat(server.targets()).endsWith("/orders/3");
    }
  }

  @Test
  void aRowsNumberAndItsIdAreTwoValuesAndItsVersionIsItsOwn() throws IOException {
    try (ScriptedServer server =
        answering(
            answer(200, "<li data-issue-id=12><a href=/issues/9>A</a>", HTML),
            answer(
                200,
                "[{\"id\":5,\"t\":\"A\",\"version\":7},{\"id\":6,\"t\":\"B\",\"version\":8}]",
                JSON))) {
      Replays.replay(
          Replays.serial(server),
          call("GET /issues", "")
              .response(answer(200, "<li data-issue-id=2><a href=/issues/2>A</a>", HTML)),
          call("GET /notes", "")
              .response(
                  answer(
                      200,
                      "[{\"id\":1,\"t\":\"A\",\"version\":1},{\"id\":2,\"t\":\"B\",\"version\":1}]",
                      JSON)),
          call("POST /issues/2/link?issue_ids=2&page=2", ""),
          call("PUT /notes/2", "{\"version\":1,\"rank\":1}", JSON));
      assertThat(received(server))
          .endsWith("/issues/9/link?issue_ids=12&page=2", "/notes/6 {\"version\":8,\"rank\":1}");
    }
  }

  @Test
  void anIdUnderAnotherNameIsKnownByTheObjectThatItLeadsTo() throws IOException {
    IntFunction<RecordedResponse> order =
        id -> answer(200, "{\"id\":" + id + ",\"total\":30,\"state\":\"new\"}", JSON);
    try (ScriptedServer server = answering(order.apply(9), answer(200, ""), order.apply(9))) {
      Replays.replay(
          Replays.serial(server),
          call("POST /checkout", "")
              .response(order.apply(107).withHeaders(headers(JSON, "Set-Cookie: sid=a"))),
          call("GET /products/107", "", "Cookie: sid=a")
              .response(answer(200, "{\"id\":107,\"state\":\"new\",\"name\":\"Tea\"}", JSON)),
          call("GET /orders/107", "", "Cookie: sid=a").response(order.apply(107)),
          call("DELETE /orders/107", "", "Cookie: sid=a"));
      assertThat(server.targets())
          .containsExactly("/checkout", "/products/107", "/orders/9", "/orders/9");
    }
  }

  @Test
  void aValueThatIsNamedByHandIsReplacedByThatName() throws IOException {
    try (ScriptedServer server =
        answering(
            answer(200, "<p>Order no. 9 has the key plum.", HTML),
            answer(200, "{\"a\":[{\"b\":\"west\"}]}", JSON))) {
      ReplaySummary summary =
          Replays.replay(
                  Replays.serial(server)
                      .extract("order=regex:no\\. (\\d+)")
                      .extract("key=regex:key (\\w+)")
                      .extract("zone=json:$.a[0].b")
                      .extract("typo=json:x"),
                  call("GET /done", "")
                      .response(answer(200, "<p>Order no. 107 has the key pear.", HTML)),
                  call("GET /zone", "").response(answer(200, "{\"a\":[{\"b\":\"east\"}]}", JSON)),
                  call("POST /orders/107?qty=107&z=east", "{\"sign\":\"v1.pear.x\"}", JSON))
              .summary();
      assertThat(received(server)).endsWith("/orders/9?qty=107&z=west {\"sign\":\"v1.plum.x\"}");
      assertThat(summary.warnings()).singleElement().asString().contains("'typo'");
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = " ~ ",
      quoteCharacter = '`',
      value = {
        "{\"page\":{\"items\":[{\"id\":#,\"t\":\"A\"}]}} ~ /tasks/#",
        "{\"hits\":{\"hits\":[{\"_id\":#,\"t\":\"A\"}]}} ~ /tasks/#:archive",
        "{\"d\":{\"results\":[{\"Id\":#,\"t\":\"A\"}]}} ~ /Tasks(#)",
        "[{\"id\":#,\"t\":\"A\"}] ~ /tasks?id=eq.#",
        "[{\"id\":#,\"t\":\"A\"}] ~ /tasks?parent_id=#",
        "{\"#\":{\"t\":\"A\"}} ~ /tasks/#",
        "<li>A<button wire:click=deleteTask(#)>x</button> ~ /tasks/#"
      })
  void anIdIsFoundInAnyPackagingAndSyntax(String list, String write) throws IOException {
    Function<String, RecordedResponse> page =
        id -> answer(200, list.replace("#", id), list.startsWith("<") ? HTML : JSON);
    try (ScriptedServer server = answering(page.apply("47"))) {
      Replays.replay(
          Replays.serial(server),
          call("GET /tasks", "").response(page.apply("12")),
          call("POST " + write.replace("#", "12"), ""));

      assertThat(server.targets()).containsExactly("/tasks", write.replace("#", "47"));
    }
  }

  @Test
  void idsThatAreNumberedUnderTheirParentsStayApart() throws IOException {
    IntFunction<RecordedResponse> line = id -> answer(201, "{\"id\":" + id + "}", JSON);
    try (ScriptedServer server = answering(line.apply(5), line.apply(8))) {
      Replays.replay(
          Replays.serial(server),
          call("POST /orders/3/lines", "").response(line.apply(1)),
          call("POST /orders/4/lines", "").response(line.apply(1)),
          call("DELETE /orders/3/lines/1", ""),
          call("DELETE /orders/4/lines/1", ""));

      assertThat(server.targets()).contains("/orders/3/lines/5", "/orders/4/lines/8");
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = " ~ ",
      value = {
        "/notes ~ <div><h3>@</h3><form action=/notes/1/delete><button>Delete</button></form></div>",
        "/notes/1 ~ {\"id\":1,\"title\":\"@\"}"
      })
  void aRowThatStandsAloneIsNotTakenForAnother(String read, String shown) throws IOException {
    Function<String, RecordedResponse> page =
        title -> answer(200, shown.replace("@", title), shown.startsWith("<") ? HTML : JSON);
    try (ScriptedServer server = answering(page.apply("Theirs"))) {
      Replays.replay(
          Replays.serial(server),
          call("GET " + read, "").response(page.apply("Mine")),
          call("POST /notes/1/delete", ""));

      assertThat(server.targets()).containsExactly(read);
    }
  }

  @Test
  void anIdThatMayBeAnEarlierOneUnderAnotherNameGoesAsRecordedWithAWarning() throws IOException {
    IntFunction<RecordedResponse> users =
        id -> answer(200, "[{\"id\":" + id + ",\"name\":\"Ann\"}]", JSON);
    try (ScriptedServer server = answering(users.apply(9))) {
      ReplaySummary summary =
          Replays.replay(
                  Replays.serial(server),
                  call("GET /users", "").response(users.apply(2)),
                  call("POST /tasks?assignee_id=2", ""))
              .summary();

      assertThat(server.targets()).endsWith("/tasks?assignee_id=2");
      assertThat(summary.warnings())
          .singleElement()
          .asString()
          .contains("1 writes", "POST /tasks with the field assignee_id, from GET /users");
    }
  }
}
