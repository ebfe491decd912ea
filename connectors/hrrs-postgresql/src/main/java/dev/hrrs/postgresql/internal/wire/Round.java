package dev.hrrs.postgresql.internal.wire;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.Payload;
import dev.hrrs.postgresql.internal.sql.SqlStatement;
import dev.hrrs.streams.spi.Messages;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What a client sent for one answer, with the statement that each message is about. */
public final class Round {

  /** Stands in a group for a statement whose SQL was never seen. */
  public static final String UNKNOWN_STATEMENT = "(prepared earlier)";

  /**
   * A statement with its parameters, which are null for NULL. {@code statement} is null if it was
   * prepared before the recording.
   */
  public record Portal(
      @Nullable Statement statement,
      List<Integer> parameterFormats,
      List<@Nullable String> parameters,
      List<Integer> resultFormats) {
    public boolean isParameterBinary(int index) {
      return isBinary(parameterFormats, index);
    }

    public boolean isColumnBinary(int index) {
      return isBinary(resultFormats, index);
    }

    public int parameterType(int index) {
      return statement == null || index >= statement.types().size()
          ? 0
          : statement.types().get(index);
    }

    /** One code holds for all. */
    private static boolean isBinary(List<Integer> formats, int index) {
      return !formats.isEmpty() && formats.get(Math.min(index, formats.size() - 1)) == 1;
    }
  }

  /** {@code name} is that of the portal if there is one, and else of the statement. */
  public record Step(
      PgMessage message, String name, @Nullable Statement statement, @Nullable Portal portal) {
    public char type() {
      return message.type();
    }
  }

  private final List<Step> steps = new ArrayList<>(1);
  private final Function<String, @Nullable Statement> earlierStatements;
  private final Function<String, @Nullable Portal> earlierPortals;
  private final Map<String, Statement> statements = new HashMap<>(0);
  private final Map<String, Portal> portals = new HashMap<>(0);

  /** Those that it uses from earlier rounds. */
  final Map<String, Statement> borrowedStatements = new LinkedHashMap<>(0);

  final Map<String, Portal> borrowedPortals = new LinkedHashMap<>(0);

  Round(
      Payload request,
      Function<String, @Nullable Statement> earlierStatements,
      Function<String, @Nullable Portal> earlierPortals) {
    this.earlierStatements = earlierStatements;
    this.earlierPortals = earlierPortals;
    for (PgMessage message : PgMessage.split(request)) {
      steps.add(read(message));
    }
  }

  /** With what the record's headers keep of earlier rounds. A login and a push have no steps. */
  public static Round of(HttpRequestRecord record) {
    return new Round(
        record.method().equals("QUERY") && !Messages.isPush(record)
            ? record.payload()
            : Payload.EMPTY,
        RoundHeaders.statements(record.headers())::get,
        RoundHeaders.portals(record.headers())::get);
  }

  private Step read(PgMessage message) {
    PgMessage.Reader fields = message.read();
    return switch (message.type()) {
      case 'Q' -> new Step(message, "", new Statement(fields.string(), List.of()), null);
      case 'P' -> {
        String name = fields.string();
        statements.put(name, new Statement(fields.string(), fields.numbers(4)));
        yield new Step(message, name, statements.get(name), null);
      }
      case 'B' -> {
        String name = fields.string();
        portals.put(
            name,
            new Portal(
                statement(fields.string()), fields.numbers(2), fields.values(), fields.numbers(2)));
        yield ofPortal(message, name);
      }
      case 'E' -> ofPortal(message, fields.string());
      case 'D' -> {
        boolean portal = fields.u8() == 'P';
        String name = fields.string();
        yield portal ? ofPortal(message, name) : new Step(message, name, statement(name), null);
      }
      default -> new Step(message, "", null, null);
    };
  }

  private @Nullable Statement statement(String name) {
    return statements.containsKey(name)
        ? statements.get(name)
        : borrowedStatements.computeIfAbsent(name, earlierStatements);
  }

  private Step ofPortal(PgMessage message, String name) {
    Portal portal =
        portals.containsKey(name)
            ? portals.get(name)
            : borrowedPortals.computeIfAbsent(name, earlierPortals);
    return new Step(message, name, portal == null ? null : portal.statement(), portal);
  }

  public List<Step> steps() {
    return steps;
  }

  /** Its simple queries and its executions. */
  public List<Step> runs() {
    return steps.stream().filter(step -> step.message().isOneOf("QE")).toList();
  }

  /** Those, or else what it prepares. */
  public List<Step> subjects() {
    List<Step> runs = runs();
    return runs.isEmpty() ? steps.stream().filter(step -> step.type() == 'P').toList() : runs;
  }

  /** Of all that it runs. One that is not known is empty. */
  public List<SqlStatement> sqlStatements() {
    return runs().stream()
        .flatMap(
            step ->
                step.statement() == null
                    ? Stream.of(SqlStatement.EMPTY)
                    : SqlStatement.split(step.statement().sql()).stream())
        .toList();
  }

  public boolean has(String types) {
    return steps.stream().anyMatch(step -> step.message().isOneOf(types));
  }

  /** Its statements with their values folded. */
  public String group() {
    Statement only =
        steps.size() == 1 && steps.get(0).type() == 'Q' ? steps.get(0).statement() : null;
    String group =
        only != null
            ? only.folded()
            : Statement.group(
                subjects().stream()
                    .map(
                        step ->
                            step.statement() == null
                                ? UNKNOWN_STATEMENT
                                : (step.type() == 'P' ? "(prepare) " : "")
                                    + step.statement().folded()));
    return !group.isEmpty()
        ? group
        : has("F") ? "(function call)" : has("dcf") ? "(COPY data)" : "(no statement)";
  }
}
