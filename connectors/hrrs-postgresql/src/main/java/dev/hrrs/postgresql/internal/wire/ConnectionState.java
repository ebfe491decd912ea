package dev.hrrs.postgresql.internal.wire;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.hrrs.api.Header;
import dev.hrrs.api.Headers;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.Payload;
import dev.hrrs.api.RecordedResponse;
import dev.hrrs.postgresql.internal.sql.SqlStatement;
import dev.hrrs.streams.spi.LruMap;
import dev.hrrs.streams.spi.Messages;
import java.net.URLEncoder;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * What one connection's rounds leave behind for the next: statements, portals and a transaction. It
 * makes their records.
 */
public final class ConnectionState {
  public static final String SCHEME = "postgresql";

  private static final int MAX_STATEMENT_BYTES = 8 << 20;
  private static final int STATEMENT_OVERHEAD = 500;
  private static final int MAX_PORTALS = 1000;

  private final Map<String, Statement> statements = new LinkedHashMap<>(16, 0.75f, true);
  private final Map<String, Round.Portal> portals = new LruMap<>(MAX_PORTALS);
  private final Map<String, Boolean> ordered = new LruMap<>(MAX_PORTALS);
  private String uri = "/";
  private long rounds;
  private long sqlBytes;
  private boolean inTransaction;
  private boolean ready = true;

  public void loggedInTo(String database) {
    uri = "/" + URLEncoder.encode(database, ISO_8859_1).replace("+", "%20");
  }

  /** A record still without its id, time and body. */
  public HttpRequestRecord.Builder message(String method) {
    return HttpRequestRecord.builder().scheme(SCHEME).method(method).uri(uri);
  }

  /** Also while the server awaits the rest of a round. */
  public boolean isInTransaction() {
    return inTransaction;
  }

  /** Whether the last round ended with the server ready for another. */
  public boolean isReady() {
    return ready;
  }

  /** For a connection that was picked up in the middle. */
  void assumeTransaction() {
    inTransaction = true;
  }

  /** One that is malformed has no steps; the server will refuse it. */
  public Round read(Payload request) {
    try {
      return new Round(request, statements::get, portals::get);
    } catch (IllegalArgumentException malformed) {
      return new Round(Payload.EMPTY, statements::get, portals::get);
    }
  }

  public HttpRequestRecord.Builder request(Round round, Payload body) {
    List<Header> headers = new ArrayList<>(0);
    RoundHeaders.addBorrowed(round, headers);
    for (Round.Step step : round.steps()) {
      if (step.statement() != null && step.message().isOneOf("QE")) {
        step.statement().naming().forEach(sql -> followOrder(sql, headers));
      }
    }
    return message("QUERY")
        .group(round.steps().isEmpty() && !body.isComplete() ? "(cut)" : round.group())
        .headers(withTransaction(headers))
        .payload(body);
  }

  private void followOrder(SqlStatement sql, List<Header> headers) {
    String declared = sql.declaredName();
    String used = sql.usedName();
    if (declared != null) {
      ordered.put(declared, sql.ordersItsRows());
    } else if (used != null && ordered.getOrDefault(used, false)) {
      headers.add(new Header(RoundHeaders.ORDERED, used));
    }
  }

  /** Takes in what the round has changed. */
  public RecordedResponse respond(Round round, ResponseCollector collected) {
    List<Header> headers = new ArrayList<>(0);
    Payload body = collected.release();
    if (round.steps().size() != 1 || round.steps().get(0).type() != 'Q') {
      RoundHeaders.addColumns(round, headers);
      learn(round, body, collected.parsed());
    } else {
      forget("");
    }
    ready = collected.ready() != 0;
    rounds++;
    inTransaction = collected.ready() != 'I';
    if (!inTransaction) {
      portals.clear();
    }
    String code = collected.errorCode();
    if (code != null) {
      headers.add(new Header(ServerNotice.HEADER, code));
    }
    return RecordedResponse.of(
        code == null ? Messages.DONE : ServerNotice.statusOf(code), withTransaction(headers), body);
  }

  private Headers withTransaction(List<Header> headers) {
    if (inTransaction) {
      headers.add(new Header(Messages.TRANSACTION, Long.toString(rounds)));
    }
    return headers.isEmpty() ? Headers.EMPTY : Headers.of(headers);
  }

  private void learn(Round round, Payload response, int parsed) {
    int left = parsed;
    try {
      if (round.has("D")) {
        Results unused = new Results(round, response);
      }
      for (Round.Step step : round.steps()) {
        Round.Portal portal = step.portal();
        if (step.type() == 'P' && step.statement() != null && left-- > 0) {
          remember(step.name(), step.statement());
        } else if (step.type() == 'B' && portal != null) {
          portals.put(
              step.name(),
              new Round.Portal(portal.statement(), List.of(), List.of(), portal.resultFormats()));
        } else if (step.type() == 'C') {
          closedStatement(step).ifPresent(this::forget);
        }
      }
    } catch (IllegalArgumentException malformed) {
      forgetAll();
    }
  }

  private void remember(String name, Statement statement) {
    forget(name);
    statements.put(name, statement);
    sqlBytes += STATEMENT_OVERHEAD + statement.sql().length();
    while (sqlBytes > MAX_STATEMENT_BYTES) {
      forget(statements.keySet().iterator().next());
    }
  }

  private void forget(String name) {
    Statement gone = statements.remove(name);
    sqlBytes -= gone == null ? 0 : STATEMENT_OVERHEAD + gone.sql().length();
  }

  private static Optional<String> closedStatement(Round.Step close) {
    PgMessage.Reader fields = close.message().read();
    return fields.u8() == 'S' ? Optional.of(fields.string()) : Optional.empty();
  }

  /** After a round that could not be read whole, any name may stand for another statement. */
  void forgetAll() {
    sqlBytes = 0;
    statements.clear();
    portals.clear();
  }

  /**
   * The messages that make this connection fit for a round of another: they prepare what it lacks,
   * and close what is in the way.
   */
  public List<PgMessage> preparationFor(Round recorded) {
    List<PgMessage> messages = new ArrayList<>(0);
    recorded.borrowedStatements.forEach(
        (name, wanted) -> {
          Statement has = statements.get(name);
          if (has == null || !has.sql().equals(wanted.sql())) {
            messages.add(PgMessage.of('C').u8('S').string(name).done());
            messages.add(
                PgMessage.of('P')
                    .string(name)
                    .string(wanted.sql())
                    .numbers(
                        4, wanted.types().stream().map(type -> isBuiltIn(type) ? type : 0).toList())
                    .done());
            messages.add(PgMessage.of('D').u8('S').string(name).done());
          }
        });
    Set<String> closed = new HashSet<>(0);
    for (Round.Step step : recorded.steps()) {
      if (step.type() == 'C') {
        closedStatement(step).ifPresent(closed::add);
      } else if (step.type() == 'P'
          && !step.name().isEmpty()
          && statements.containsKey(step.name())
          && !recorded.borrowedStatements.containsKey(step.name())
          && closed.add(step.name())) {
        messages.add(PgMessage.of('C').u8('S').string(step.name()).done());
      }
    }
    return messages;
  }

  /** The others have numbers that differ from one database to the next. */
  public static boolean isBuiltIn(int type) {
    return type >= 0 && type < 10_000;
  }

  long footprint() {
    return sqlBytes;
  }
}
