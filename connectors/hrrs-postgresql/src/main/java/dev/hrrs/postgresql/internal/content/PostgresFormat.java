package dev.hrrs.postgresql.internal.content;

import dev.hrrs.api.Headers;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.RecordKind;
import dev.hrrs.api.RecordedResponse;
import dev.hrrs.api.spi.Text;
import dev.hrrs.content.spi.message.MessageFormat;
import dev.hrrs.postgresql.internal.sql.SqlPasswords;
import dev.hrrs.postgresql.internal.sql.SqlToken;
import dev.hrrs.postgresql.internal.wire.Octets;
import dev.hrrs.postgresql.internal.wire.PgMessage;
import dev.hrrs.postgresql.internal.wire.Results;
import dev.hrrs.postgresql.internal.wire.Round;
import dev.hrrs.postgresql.internal.wire.RoundHeaders;
import dev.hrrs.postgresql.internal.wire.ServerNotice;
import dev.hrrs.postgresql.internal.wire.Startup;
import dev.hrrs.streams.spi.Messages;
import java.math.BigDecimal;
import java.net.ProtocolException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The bodies of PostgreSQL's records. */
public final class PostgresFormat implements MessageFormat {

  /** For {@link java.util.ServiceLoader}. */
  public PostgresFormat() {}

  @Override
  public RecordKind kind() {
    return RecordKind.POSTGRESQL;
  }

  private static String sqlOf(Round.Step step) {
    return step.statement() == null ? "" : Octets.toText(step.statement().sql());
  }

  private static List<@Nullable Object> parametersOf(Round.Step step) {
    Round.Portal portal = step.portal();
    List<@Nullable Object> values = new ArrayList<>();
    for (int i = 0; portal != null && i < portal.parameters().size(); i++) {
      values.add(
          ResultValues.value(
              portal.parameters().get(i), portal.parameterType(i), portal.isParameterBinary(i)));
    }
    return values;
  }

  private static List<Map<String, Object>> statements(Round round) {
    return round.subjects().stream()
        .<Map<String, Object>>map(
            step ->
                new TreeMap<>(
                    Map.of(
                        "sql",
                        SqlPasswords.leftOut(sqlOf(step)),
                        "parameters",
                        parametersOf(step))))
        .toList();
  }

  private static String copyData(Round round) {
    return Octets.toText(CopyRows.dataOf(round.steps().stream().map(Round.Step::message).toList()));
  }

  @Override
  public Map<String, @Nullable Object> members(HttpRequestRecord record) {
    Round round = Round.of(record);
    Map<String, @Nullable Object> members = new LinkedHashMap<>();
    members.put(
        "sql",
        round.subjects().stream().map(PostgresFormat::sqlOf).collect(Collectors.joining(";\n")));
    members.put(
        "parameters",
        round.subjects().stream().flatMap(step -> parametersOf(step).stream()).toList());
    members.put("statements", statements(round));
    return members;
  }

  /**
   * The columns, the rows and the tag are those of the last statement that has columns, or else of
   * the last.
   */
  @Override
  public Map<String, @Nullable Object> members(
      HttpRequestRecord record, RecordedResponse response) {
    Results results = Results.of(Round.of(record), response);
    Map<String, @Nullable Object> members =
        new LinkedHashMap<>(Map.of("columns", List.of(), "rows", List.of()));
    members.put("tag", null);
    List<Map<String, @Nullable Object>> all =
        results.all().stream().map(ResultValues::shown).toList();
    for (Map<String, @Nullable Object> result : all) {
      if (List.of().equals(members.get("columns")) || !List.of().equals(result.get("columns"))) {
        members.putAll(result);
      }
    }
    members.put("results", all);
    members.put(
        "error",
        results.ofType("E").stream()
            .map(ServerNotice::of)
            .map(error -> Map.of("code", error.text('C'), "message", error.text('M')))
            .findFirst()
            .orElse(null));
    return members;
  }

  @Override
  public HttpRequestRecord withMember(HttpRequestRecord record, String name, String text) {
    if (!name.equals("sql")) {
      throw new IllegalArgumentException(Text.quote(name) + " can only be read");
    }
    List<Round.Step> subjects = Round.of(record).subjects();
    String[] given = subjects.size() == 1 ? new String[] {text} : text.split(";\n", -1);
    if (!subjects.isEmpty() && given.length != subjects.size()) {
      throw new IllegalArgumentException(
          "sql must keep its "
              + subjects.size()
              + " statements, with a semicolon and a line break between them");
    }
    Map<String, String> changed = new HashMap<>();
    for (int i = 0; i < subjects.size(); i++) {
      changed.put(sqlOf(subjects.get(i)), given[i]);
    }
    if (changed.entrySet().stream().allMatch(pair -> pair.getKey().equals(pair.getValue()))) {
      return record;
    }
    HttpRequestRecord edited =
        RoundHeaders.withSql(
            record, sql -> Octets.edit(sql, old -> changed.getOrDefault(old, old)));
    return edited.toBuilder().group(Round.of(edited).group()).build();
  }

  @Override
  public Map<String, @Nullable Object> compared(HttpRequestRecord record) {
    Round round = Round.of(record);
    Map<String, @Nullable Object> compared = new LinkedHashMap<>();
    List<Map<String, Object>> statements = statements(round);
    compared.putAll(statements.size() == 1 ? statements.get(0) : Map.of("statements", statements));
    compared.put(
        "data",
        copyData(round)
            + round.steps().stream()
                .filter(
                    step ->
                        step.message().isOneOf("Ff")
                            || (step.type() == 'B' && round.runs().isEmpty()))
                .map(step -> step.message().read().rest())
                .collect(Collectors.joining()));
    return compared;
  }

  /**
   * A function's notices count too, since they are a known way to get at rows. The server's own
   * change with its version.
   */
  @Override
  public Map<String, @Nullable Object> compared(
      HttpRequestRecord record, RecordedResponse response) {
    Results results = Results.of(Round.of(record), response);
    List<Map<String, @Nullable Object>> all =
        results.all().stream()
            .map(
                result -> ResultValues.compared(result, record.headers().all(RoundHeaders.ORDERED)))
            .toList();
    Map<String, @Nullable Object> compared =
        new LinkedHashMap<>(all.size() == 1 ? all.get(0) : Map.of("results", all));
    compared.put(
        "notices",
        results.ofType("N").stream()
            .map(ServerNotice::of)
            .filter(ServerNotice::isRaised)
            .map(
                notice ->
                    (notice.text('M') + " " + notice.text('D') + " " + notice.text('H')).strip())
            .toList());
    return compared;
  }

  @Override
  public String outcome(RecordedResponse response) {
    String code = response.headers().first(ServerNotice.HEADER);
    return code == null ? "no error" : "error " + code;
  }

  @Override
  public List<String> describe(HttpRequestRecord record) {
    List<String> lines = new ArrayList<>();
    if (record.method().equals("CONNECT")) {
      try {
        Startup.parse(record.payload())
            .parameters()
            .forEach((name, value) -> lines.add(Octets.toText(name + " = " + value)));
      } catch (ProtocolException malformed) {
        throw new IllegalArgumentException(malformed);
      }
    }
    Round round = Round.of(record);
    for (Round.Step step : round.subjects()) {
      sqlOf(step).lines().forEach(lines::add);
      parameterLines(step).forEach(line -> lines.add("  " + line));
    }
    copyData(round).lines().forEach(lines::add);
    RecordedResponse response =
        Messages.isPush(record)
            ? RecordedResponse.of(Messages.DONE, Headers.EMPTY, record.payload())
            : record.response();
    if (response != null) {
      lines.add("");
      describe(Results.of(round, response), lines);
    }
    return lines;
  }

  private static List<String> parameterLines(Round.Step step) {
    List<@Nullable Object> values = parametersOf(step);
    return IntStream.range(0, values.size())
        .mapToObj(
            i ->
                "$"
                    + (i + 1)
                    + " = "
                    + (values.get(i) instanceof String text
                        ? SqlToken.quote(text)
                        : cell(values.get(i))))
        .toList();
  }

  private static String cell(@Nullable Object value) {
    return value instanceof BigDecimal number
        ? number.toPlainString()
        : value == null ? "NULL" : value.toString();
  }

  private static void describe(Results results, List<String> lines) {
    for (Results.Result result : results.all()) {
      List<String> columns = ResultValues.columnNames(result);
      if (!columns.isEmpty()) {
        lines.add(String.join(" | ", columns));
      }
      for (Object row : ResultValues.rows(result, Set.of())) {
        lines.add(
            row instanceof Map<?, ?> cells
                ? cells.values().stream()
                    .map(PostgresFormat::cell)
                    .collect(Collectors.joining(" | "))
                : row.toString());
      }
      if (result.tag() != null) {
        lines.add(result.tag());
      }
    }
    for (PgMessage message : results.ofType("ENAS")) {
      PgMessage.Reader fields = message.read();
      if (message.isOneOf("EN")) {
        ServerNotice notice = ServerNotice.of(message);
        lines.add(
            (notice.text('S')
                    + " "
                    + notice.text('C')
                    + ": "
                    + notice.text('M')
                    + " "
                    + notice.text('D'))
                .strip());
      } else {
        fields.octets(message.type() == 'A' ? 4 : 0);
        lines.add(
            (message.type() == 'A' ? "NOTIFY " : "")
                + Octets.toText(fields.string() + " = " + fields.string()));
      }
    }
  }

  @Override
  public List<String> command(HttpRequestRecord record, @Nullable String target) {
    List<String> words =
        new ArrayList<>(
            List.of(
                "psql",
                "--dbname="
                    + (target == null
                        ? "postgresql://" + record.uri()
                        : target.matches("[^/]*//[^/]*") ? target + record.uri() : target)));
    for (Round.Step step : Round.of(record).subjects()) {
      List<String> parameters = parameterLines(step);
      words.add(
          "--command="
              + SqlPasswords.leftOut(sqlOf(step))
              + (parameters.isEmpty()
                  ? ""
                  : " -- " + Text.printable(String.join(", ", parameters))));
    }
    return words;
  }

  @Override
  public Rewriter newRewriter() {
    return new RoundRewriter();
  }
}
