package dev.hrrs.postgresql.internal.wire;

import dev.hrrs.api.Payload;
import dev.hrrs.api.RecordedResponse;
import dev.hrrs.postgresql.internal.sql.SqlStatement;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A server's answer to a round, taken apart by the statements that ran. */
public final class Results {

  /** What one statement gave. */
  public static final class Result {
    private final Round.@Nullable Step step;
    private final Supplier<SqlStatement> sql;
    private final List<PgMessage> messages = new ArrayList<>();
    private @Nullable List<Statement.Column> columns;
    private @Nullable String tag;

    private Result(Round.@Nullable Step step, Supplier<SqlStatement> sql) {
      this.step = step;
      this.sql = sql;
    }

    public Round.@Nullable Step step() {
      return step;
    }

    /** Empty if it is not known. */
    public SqlStatement sql() {
      return sql.get();
    }

    /** Its rows, the messages of a COPY, and its end. */
    public List<PgMessage> messages() {
      return messages;
    }

    /** Null if the recording does not show them. */
    public @Nullable List<Statement.Column> columns() {
      return columns;
    }

    /** Null if it did not end. */
    public @Nullable String tag() {
      return tag;
    }

    public boolean isBinary(int column) {
      return (step != null && step.portal() != null)
          ? step.portal().isColumnBinary(column)
          : columns != null && column < columns.size() && columns.get(column).binary();
    }

    /** 0 if it is not known. */
    public int typeOf(int column) {
      return columns == null || column >= columns.size() ? 0 : columns.get(column).type();
    }
  }

  private final List<Round.Step> steps;
  private final List<PgMessage> messages;
  private final List<Result> results = new ArrayList<>(1);
  private final Map<Statement, List<SqlStatement>> split = new HashMap<>(1);
  private @Nullable Result current;
  private @Nullable List<Statement.Column> undescribed;
  private int next;

  /** How many statements of the simple query at {@code next} have ended. */
  private int answered;

  /** Also tells the round's statements what the server says of them. */
  Results(Round round, Payload response) {
    steps = round.steps();
    messages = PgMessage.split(response);
    messages.forEach(this::read);
  }

  public static Results of(Round round, RecordedResponse response) {
    RoundHeaders.applyColumns(response.headers(), round);
    return new Results(round, response.payload());
  }

  private void read(PgMessage message) {
    switch (message.type()) {
      case '1' -> pass("P");
      case '2' -> pass("B");
      case '3' -> pass("C");
      case 't' ->
          statementOf(seek("D")).ifPresent(statement -> statement.types(message.read().numbers(4)));
      case 'T', 'n' -> describe(message.type() == 'T' ? columns(message) : List.of());
      case 'D', 'G', 'H', 'd', 'c', 'V' -> current().messages.add(message);
      case 'C', 'I', 's' -> {
        Result ended = current();
        ended.messages.add(message);
        ended.tag =
            message.type() == 'C'
                ? message.read().string()
                : message.type() == 'I' ? "" : "(suspended)";
        current = null;
        if (ended.step != null && ended.step.type() == 'Q') {
          answered++;
        } else {
          next++;
        }
      }
      case 'Z' -> {
        pass("SQF");
        current = null;
        answered = 0;
      }
      default -> {}
    }
  }

  private void describe(List<Statement.Column> columns) {
    Round.Step step = seek("DQ");
    if (step == null || step.type() == 'Q') {
      current().columns = columns;
      return;
    }
    statementOf(step).ifPresent(statement -> statement.columns(columns));
    // A statement from before the recording has nothing that could keep them.

    undescribed = step.statement() == null ? columns : null;
    next++;
  }

  private static Optional<Statement> statementOf(Round.@Nullable Step step) {
    return Optional.ofNullable(step == null ? null : step.statement());
  }

  private static List<Statement.Column> columns(PgMessage description) {
    PgMessage.Reader fields = description.read();
    List<Statement.Column> columns = new ArrayList<>();
    for (int left = fields.u16(); left > 0; left--) {
      String name = fields.string();
      // Its table and number, and after the type its size and modifier.

      fields.octets(6);
      int type = fields.i32();
      fields.octets(6);
      columns.add(new Statement.Column(name, type, fields.u16() == 1));
    }
    return columns;
  }

  private Result current() {
    if (current == null) {
      Round.Step step = seek("EQF");
      Statement statement = step == null ? null : step.statement();
      int index = answered;
      current = new Result(step, () -> sqlOf(statement, index));
      current.columns = statement == null ? undescribed : statement.columns();
      undescribed = null;
      results.add(current);
    }
    return current;
  }

  private SqlStatement sqlOf(@Nullable Statement statement, int index) {
    List<SqlStatement> all =
        statement == null
            ? List.of()
            : split.computeIfAbsent(statement, whole -> SqlStatement.split(whole.sql()));
    return index < all.size() ? all.get(index) : SqlStatement.EMPTY;
  }

  private Round.@Nullable Step seek(String types) {
    while (next < steps.size() && !steps.get(next).message().isOneOf(types)) {
      next++;
    }
    return next < steps.size() ? steps.get(next) : null;
  }

  private void pass(String types) {
    seek(types);
    next++;
  }

  public List<Result> all() {
    return results;
  }

  /** Every message of the response, in its order. */
  public List<PgMessage> messages() {
    return messages;
  }

  public List<PgMessage> ofType(String types) {
    return messages.stream().filter(message -> message.isOneOf(types)).toList();
  }
}
