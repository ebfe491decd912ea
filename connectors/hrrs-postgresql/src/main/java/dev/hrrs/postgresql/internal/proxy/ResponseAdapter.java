package dev.hrrs.postgresql.internal.proxy;

import static java.util.Objects.requireNonNullElse;

import dev.hrrs.api.Payload;
import dev.hrrs.api.RecordedResponse;
import dev.hrrs.postgresql.internal.wire.BinaryValues;
import dev.hrrs.postgresql.internal.wire.PgMessage;
import dev.hrrs.postgresql.internal.wire.Results;
import dev.hrrs.postgresql.internal.wire.Round;
import dev.hrrs.postgresql.internal.wire.Statement;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Answers a round with the results of another that ran the same statements. One of them may have
 * prepared a statement that the other had ready, or asked for other formats.
 */
final class ResponseAdapter {
  private final List<PgMessage> out = new ArrayList<>();
  private final Results results;
  private final List<Round.Step> ran;
  private final List<PgMessage> errors;
  private int executed;

  private ResponseAdapter(Round ran, RecordedResponse response) {
    results = Results.of(ran, response);
    this.ran = ran.runs();
    errors = results.ofType("E");
  }

  /** Null if they don't fit. */
  static @Nullable Payload adapt(Round asked, Round ran, RecordedResponse response) {
    if (asked.has("QFdcf") || ran.has("QFdcf")) {
      return asked.steps().size() == ran.steps().size() && !asked.has("PBE") && !ran.has("PBE")
          ? response.payload()
          : null;
    }
    try {
      return asked.runs().size() == ran.runs().size() && asked.has("S") == ran.has("S")
          ? new ResponseAdapter(ran, response).answer(asked)
          : null;
    } catch (IllegalArgumentException unfit) {
      return null;
    }
  }

  private Payload answer(Round asked) {
    out.addAll(results.ofType("NAS"));
    long ended = results.all().stream().filter(result -> result.tag() != null).count();
    for (Round.Step step : asked.steps()) {
      if (!errors.isEmpty() && executed == ended && ended < ran.size()) {
        break;
      }
      switch (step.type()) {
        case 'P' -> out.add(PgMessage.of('1').done());
        case 'B' -> out.add(PgMessage.of('2').done());
        case 'C' -> out.add(PgMessage.of('3').done());
        case 'D' -> describe(step);
        case 'E' -> execute(step);
        default -> {}
      }
    }
    out.addAll(errors);
    out.addAll(results.ofType("Z"));
    return PgMessage.join(out);
  }

  private Results.Result next() {
    if (executed >= results.all().size()) {
      throw new IllegalArgumentException("it has no result for this statement");
    }
    return results.all().get(executed);
  }

  private void describe(Round.Step step) {
    Results.Result result = next();
    Round.Portal portal = step.portal();
    if (portal == null) {
      Statement statement = ran.get(executed).statement();
      if (statement == null || statement.types().contains(0)) {
        throw new IllegalArgumentException("the types of its parameters are not known");
      }
      out.add(PgMessage.of('t').numbers(4, statement.types()).done());
    }
    List<Statement.Column> columns = requireNonNullElse(result.columns(), List.of());
    PgMessage.Writer description =
        columns.isEmpty() ? PgMessage.of('n') : PgMessage.of('T').u16(columns.size());
    for (int i = 0; i < columns.size(); i++) {
      description
          .string(columns.get(i).name())
          .i32(0)
          .u16(0)
          .i32(columns.get(i).type())
          .u16(-1)
          .i32(-1)
          .u16(portal != null && portal.isColumnBinary(i) ? 1 : 0);
    }
    out.add(description.done());
  }

  private void execute(Round.Step step) {
    Results.Result result = next();
    Round.Portal portal = step.portal();
    for (PgMessage message : result.messages()) {
      out.add(message.type() == 'D' && portal != null ? convert(message, result, portal) : message);
    }
    executed++;
  }

  private static PgMessage convert(PgMessage row, Results.Result result, Round.Portal wanted) {
    List<@Nullable String> values = row.read().values();
    for (int i = 0; i < values.size(); i++) {
      String value = values.get(i);
      if (value != null && result.isBinary(i) != wanted.isColumnBinary(i)) {
        String converted =
            result.isBinary(i)
                ? BinaryValues.toText(result.typeOf(i), value)
                : BinaryValues.fromText(result.typeOf(i), value);
        if (converted == null) {
          throw new IllegalArgumentException("a value cannot be given in the other format");
        }
        values.set(i, converted);
      }
    }
    return PgMessage.of('D').values(values).done();
  }
}
