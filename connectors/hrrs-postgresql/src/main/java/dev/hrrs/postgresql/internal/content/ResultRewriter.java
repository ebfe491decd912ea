package dev.hrrs.postgresql.internal.content;

import static java.util.Objects.requireNonNullElse;

import dev.hrrs.api.Payload;
import dev.hrrs.content.spi.message.MessageFormat;
import dev.hrrs.postgresql.internal.sql.OutputNames;
import dev.hrrs.postgresql.internal.wire.ConnectionState;
import dev.hrrs.postgresql.internal.wire.Octets;
import dev.hrrs.postgresql.internal.wire.PgMessage;
import dev.hrrs.postgresql.internal.wire.Results;
import dev.hrrs.postgresql.internal.wire.ServerNotice;
import dev.hrrs.postgresql.internal.wire.Statement;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Has the rows, the COPY data and the errors of a response edited. */
final class ResultRewriter {
  private static final int RECORD = 2249;
  private static final int RECORD_ARRAY = 2287;

  private ResultRewriter() {}

  /** {@code secrets} has the values that were replaced in its request. */
  static Payload rewrite(
      Results results,
      CopyRewriter copyData,
      Map<String, String> secrets,
      MessageFormat.ValueEditor editor) {
    Map<PgMessage, List<PgMessage>> replaced = new HashMap<>();
    for (Results.Result result : results.all()) {
      List<PgMessage> data =
          result.messages().stream().filter(message -> message.type() == 'd').toList();
      data.forEach(message -> replaced.put(message, List.of()));
      if (!data.isEmpty()) {
        replaced.put(data.get(0), copyData.rewrite(result.sql(), data, editor));
      }
      List<List<String>> names = columnNames(result);
      result.messages().stream()
          .filter(message -> message.type() == 'D')
          .forEach(row -> replaced.put(row, List.of(row(row, result, names, editor))));
    }

    return PgMessage.join(
        results.messages().stream()
            .flatMap(
                message ->
                    replaced.containsKey(message)
                        ? replaced.get(message).stream()
                        : Stream.of(other(message, secrets, editor)))
            .toList());
  }

  private static List<List<String>> columnNames(Results.Result result) {
    List<String> given =
        requireNonNullElse(result.columns(), List.<Statement.Column>of()).stream()
            .map(Statement.Column::name)
            .toList();
    OutputNames names = new OutputNames(result.sql(), given.size(), given);
    return IntStream.range(0, given.size()).mapToObj(names::of).toList();
  }

  private static PgMessage row(
      PgMessage row,
      Results.Result result,
      List<List<String>> names,
      MessageFormat.ValueEditor editor) {
    List<@Nullable String> values = row.read().values();
    for (int i = 0; i < values.size(); i++) {
      // A whole row as one value shows none of its columns' names.

      int type = result.typeOf(i);
      boolean composite =
          (type == RECORD || type == RECORD_ARRAY || !ConnectionState.isBuiltIn(type))
              && String.valueOf(values.get(i)).matches("(?s)(\\{\"?)?[(\0].*");
      values.set(
          i,
          ValueEdits.edit(
              i < names.size() && !composite ? names.get(i) : ValueEdits.UNKNOWN,
              values.get(i),
              result.typeOf(i),
              result.isBinary(i),
              editor));
    }
    return PgMessage.of('D').values(values).done();
  }

  private static PgMessage other(
      PgMessage message, Map<String, String> secrets, MessageFormat.ValueEditor editor) {
    PgMessage.Reader fields = message.read();
    if (message.type() == 'V') {
      throw new IllegalArgumentException("it has the result of a function call");
    }
    if (message.type() == 'A') {
      return PgMessage.of('A')
          .i32(fields.i32())
          .string(fields.string())
          .string(ValueEdits.edit(List.of(), fields.string(), editor))
          .done();
    }
    if (message.type() == 'S') {
      String name = fields.string();
      return PgMessage.of('S')
          .string(name)
          .string(
              name.equals("application_name")
                  ? ValueEdits.edit(List.of(), fields.string(), editor)
                  : fields.string())
          .done();
    }
    if (!message.isOneOf("EN")) {
      return message;
    }
    ServerNotice notice = ServerNotice.of(message).withoutQuotes();
    notice
        .fields()
        .replaceAll(
            (letter, value) ->
                letter != 'M' && letter != 'H'
                    ? value
                    : Octets.edit(
                        value,
                        text -> {
                          // A data exception ends with the value that it is about, which may be any
                          // column's.

                          int quote = notice.text('C').startsWith("22") ? text.indexOf('"') + 1 : 0;
                          int end = text.lastIndexOf('"');
                          String edited =
                              quote > 0 && quote < end
                                  ? text.substring(0, quote)
                                      + editor.editUnknown(text.substring(quote, end))
                                      + text.substring(end)
                                  : text;
                          for (Map.Entry<String, String> secret : secrets.entrySet()) {
                            edited = edited.replace(secret.getKey(), secret.getValue());
                          }
                          return editor.edit(List.of(), edited);
                        }));
    return notice.toMessage(message.type());
  }
}
