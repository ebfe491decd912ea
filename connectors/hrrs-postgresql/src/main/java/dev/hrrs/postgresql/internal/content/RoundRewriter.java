package dev.hrrs.postgresql.internal.content;

import static java.util.Objects.requireNonNull;

import dev.hrrs.api.Headers;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.Payload;
import dev.hrrs.api.RecordedResponse;
import dev.hrrs.content.spi.coding.Edit;
import dev.hrrs.content.spi.message.MessageFormat;
import dev.hrrs.postgresql.internal.sql.SqlLexer;
import dev.hrrs.postgresql.internal.sql.SqlStatement;
import dev.hrrs.postgresql.internal.sql.SqlToken;
import dev.hrrs.postgresql.internal.sql.ValueNames;
import dev.hrrs.postgresql.internal.wire.PgMessage;
import dev.hrrs.postgresql.internal.wire.Results;
import dev.hrrs.postgresql.internal.wire.Round;
import dev.hrrs.postgresql.internal.wire.RoundHeaders;
import dev.hrrs.postgresql.internal.wire.Startup;
import dev.hrrs.streams.spi.LruMap;
import dev.hrrs.streams.spi.Messages;
import java.net.ProtocolException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BinaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Has each literal and parameter of a round edited, under the names that it goes by, and then its
 * response.
 */
final class RoundRewriter implements MessageFormat.Rewriter {
  private static final int MAX_TABLES = 10_000;
  private static final int MAX_NESTING = 4;
  private static final Set<String> CONSTRAINTS =
      Set.of("constraint", "primary", "unique", "foreign", "check", "exclude");

  /** By the recording's own CREATE TABLE statements. */
  private final Map<String, List<String>> tables =
      Collections.synchronizedMap(new LruMap<>(MAX_TABLES));

  private final CopyRewriter copyData = new CopyRewriter(tables::get);

  @Override
  public HttpRequestRecord request(HttpRequestRecord record, MessageFormat.ValueEditor editor) {
    if (record.method().equals("CONNECT")) {
      return record.toBuilder().payload(login(record.payload(), editor)).build();
    }
    if (Messages.isPush(record)) {
      return record.toBuilder()
          .payload(
              response(
                  record,
                  RecordedResponse.of(Messages.DONE, Headers.EMPTY, record.payload()),
                  editor))
          .build();
    }
    Round round = Round.of(record);
    Iterator<SqlStatement> copies =
        round.sqlStatements().stream()
            .filter(
                sql ->
                    sql.verb().equals("copy")
                        && sql.find(new SqlStatement.Range(0, sql.size()), Set.of("stdin"))
                            < sql.size())
            .iterator();
    round.sqlStatements().forEach(this::learnTable);
    List<PgMessage> messages = new ArrayList<>();
    List<PgMessage> data = new ArrayList<>();
    for (Round.Step step : round.steps()) {
      if (step.type() == 'd') {
        data.add(step.message());
        continue;
      }
      if (step.type() == 'F' || (!data.isEmpty() && !step.message().isOneOf("cf"))) {
        throw new IllegalArgumentException("it has a function call, or data that is interrupted");
      }
      if (step.message().isOneOf("cf")) {
        messages.addAll(
            copyData.rewrite(copies.hasNext() ? copies.next() : SqlStatement.EMPTY, data, editor));
        data.clear();
      }
      messages.add(step.type() == 'B' ? bind(step, editor) : step.message());
    }
    messages.addAll(
        copyData.rewrite(copies.hasNext() ? copies.next() : SqlStatement.EMPTY, data, editor));
    return RoundHeaders.withSql(
        record.toBuilder().payload(PgMessage.join(messages)).build(), sql -> sql(sql, editor, 0));
  }

  private static Payload login(Payload packet, MessageFormat.ValueEditor editor) {
    try {
      Startup startup = Startup.parse(packet);
      Map<String, String> parameters = new LinkedHashMap<>(startup.parameters());
      parameters.replaceAll((name, value) -> ValueEdits.edit(List.of(name), value, editor));
      return Startup.of(startup.code(), parameters).packet();
    } catch (ProtocolException malformed) {
      throw new IllegalArgumentException(malformed);
    }
  }

  private void learnTable(SqlStatement sql) {
    int table = sql.find(new SqlStatement.Range(0, Math.min(4, sql.size())), Set.of("table"));
    if (!sql.at(table).is("table")) {
      return;
    }
    int from = table + 1;
    while (Stream.of("if", "not", "exists", "only").anyMatch(sql.at(from)::is)) {
      from++;
    }
    int open = sql.afterName(from);
    String name = sql.at(open - 1).name();
    if (sql.at(0).is("create")
        && sql.at(open).is("(")
        && !sql.namesInside(open).contains("like")
        && !sql.at(sql.closerOf(open) + 1).is("inherits")) {
      tables.put(
          name,
          sql.namesInside(open).stream().filter(column -> !CONSTRAINTS.contains(column)).toList());
    } else if (sql.at(0).is("alter") || sql.at(0).is("create")) {
      tables.remove(name);
    }
  }

  private String sql(String text, MessageFormat.ValueEditor editor, int depth) {
    List<Edit> edits = new ArrayList<>();
    for (SqlStatement sql : SqlStatement.split(text)) {
      ValueNames names = new ValueNames(sql, tables::get);
      for (int i = 0; i < sql.size(); i++) {
        SqlToken token = sql.at(i);
        if (token.isValue()
            && token.kind() != SqlToken.Kind.PARAMETER
            && !ValueNames.isSyntax(sql, i)) {
          boolean code =
              depth < MAX_NESTING
                  && token.kind() == SqlToken.Kind.STRING
                  && (sql.at(0).is("do") || (sql.at(0).is("create") && sql.at(i - 1).is("as")));
          String edited =
              code
                  ? sql(token.value(), editor, depth + 1)
                  : ValueEdits.edit(names.of(i), token.value(), editor);
          if (!edited.equals(token.value())) {
            edits.add(
                new Edit(
                    token.from(),
                    token.to(),
                    token.kind() == SqlToken.Kind.NUMBER && edited.matches("[\\d.]+")
                        ? edited
                        : SqlToken.quote(edited)));
          }
        }
      }
    }
    for (SqlToken token : SqlLexer.tokens(text)) {
      if (token.kind() == SqlToken.Kind.COMMENT) {
        int end =
            Math.max(
                token.from() + 2,
                token.to() - (token.text().startsWith("/") && token.text().endsWith("*/") ? 2 : 0));
        edits.add(
            new Edit(
                token.from() + 2,
                end,
                ValueEdits.edit(List.of(), text.substring(token.from() + 2, end), editor)));
      }
    }
    edits.sort(Comparator.comparingInt(Edit::from));
    return Edit.apply(text, edits);
  }

  private PgMessage bind(Round.Step step, MessageFormat.ValueEditor editor) {
    Round.Portal portal = requireNonNull(step.portal());
    Map<String, List<String>> names = new HashMap<>();
    for (SqlStatement sql :
        portal.statement() == null
            ? List.<SqlStatement>of()
            : SqlStatement.split(portal.statement().sql())) {
      ValueNames found = new ValueNames(sql, tables::get);
      for (int i = 0; i < sql.size(); i++) {
        if (sql.at(i).kind() == SqlToken.Kind.PARAMETER) {
          names.computeIfAbsent(sql.at(i).text(), unused -> new ArrayList<>()).addAll(found.of(i));
        }
      }
    }
    List<@Nullable String> values = new ArrayList<>();
    for (int i = 0; i < portal.parameters().size(); i++) {
      values.add(
          ValueEdits.edit(
              names.getOrDefault("$" + (i + 1), ValueEdits.UNKNOWN),
              portal.parameters().get(i),
              portal.parameterType(i),
              portal.isParameterBinary(i),
              editor));
    }
    PgMessage.Reader fields = step.message().read();
    return PgMessage.of('B')
        .string(fields.string())
        .string(fields.string())
        .numbers(2, portal.parameterFormats())
        .values(values)
        .numbers(2, portal.resultFormats())
        .done();
  }

  @Override
  public Payload response(
      HttpRequestRecord record, RecordedResponse response, MessageFormat.ValueEditor editor) {
    Results results = Results.of(Round.of(record), response);
    boolean mayQuote =
        !results.ofType("EN").isEmpty()
            && !Messages.isPush(record)
            && record.payload().isComplete();
    return ResultRewriter.rewrite(
        results, copyData, mayQuote ? replacedIn(record, editor) : Map.of(), editor);
  }

  /** An error quotes the values that caused it, however short. */
  private Map<String, String> replacedIn(
      HttpRequestRecord record, MessageFormat.ValueEditor editor) {
    Map<String, String> replaced = new LinkedHashMap<>();
    BinaryOperator<String> note =
        (value, edited) -> {
          if (!edited.equals(value)) {
            replaced.put(value, edited);
          }
          return edited;
        };
    HttpRequestRecord unused =
        request(
            record,
            new MessageFormat.ValueEditor() {
              @Override
              public String edit(List<String> names, String value) {
                return note.apply(value, editor.edit(names, value));
              }

              @Override
              public String editUnknown(String value) {
                return note.apply(value, editor.editUnknown(value));
              }
            });
    return replaced;
  }
}
