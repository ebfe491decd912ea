package dev.hrrs.postgresql.internal.wire;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.hrrs.api.Header;
import dev.hrrs.api.Headers;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.spi.HttpSyntax;
import java.net.URLDecoder;
import java.net.URLEncoder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;

/**
 * The headers that keep what a round uses from earlier ones, so that each record can be read and
 * sent alone.
 */
public final class RoundHeaders {
  /** {@code NAME;TYPES;SQL} */
  static final String STATEMENT = "Statement";

  /** {@code NAME;RESULT FORMATS;SQL} */
  static final String PORTAL = "Portal";

  /**
   * On the response: {@code S} or {@code P} and a name, and then {@code ;NAME:TYPE} for each
   * column.
   */
  private static final String COLUMNS = "Columns";

  /** The name of a cursor, or of a statement from PREPARE, whose query orders its rows. */
  public static final String ORDERED = "Ordered";

  /** A record file holds 65,535 bytes of a header, and takes two for some characters. */
  private static final int LONGEST = 32_000;

  private RoundHeaders() {}

  static void addBorrowed(Round round, List<Header> headers) {
    round.borrowedStatements.forEach(
        (name, statement) ->
            add(
                STATEMENT,
                escape(name) + ";" + join(statement.types()) + ";" + statement.sql(),
                headers));
    round.borrowedPortals.forEach(
        (name, portal) -> {
          if (portal.statement() != null) {
            add(
                PORTAL,
                escape(name) + ";" + join(portal.resultFormats()) + ";" + portal.statement().sql(),
                headers);
          }
        });
  }

  /** Only for the statements that the round does not have described. */
  static void addColumns(Round round, List<Header> headers) {
    Map<String, Statement> borrowed = borrowed(round);
    round.steps().stream()
        .filter(step -> step.type() == 'D' && step.statement() != null)
        .forEach(step -> borrowed.values().remove(step.statement()));
    borrowed.forEach(
        (key, statement) -> {
          List<Statement.Column> columns = statement.columns();
          if (columns != null && !columns.isEmpty()) {
            add(
                COLUMNS,
                key
                    + columns.stream()
                        .map(column -> ";" + escape(column.name()) + ":" + column.type())
                        .collect(Collectors.joining()),
                headers);
          }
        });
  }

  static void applyColumns(Headers response, Round round) {
    for (String header : response.all(COLUMNS)) {
      List<String> parts = List.of(header.split(";", -1));
      Statement statement = borrowed(round).get(parts.get(0));
      if (statement != null) {
        statement.columns(
            parts.stream()
                .skip(1)
                .map(
                    part ->
                        new Statement.Column(
                            unescape(part.substring(0, Math.max(0, part.indexOf(':')))),
                            Integer.parseInt(part.substring(part.indexOf(':') + 1)),
                            false))
                .toList());
      }
    }
  }

  private static Map<String, Statement> borrowed(Round round) {
    Map<String, Statement> all = new LinkedHashMap<>();
    round.borrowedStatements.forEach((name, statement) -> all.put("S" + escape(name), statement));
    round.borrowedPortals.forEach(
        (name, portal) ->
            Optional.ofNullable(portal.statement())
                .ifPresent(statement -> all.put("P" + escape(name), statement)));
    return all;
  }

  static Map<String, Statement> statements(Headers request) {
    return read(request.all(STATEMENT), (numbers, sql) -> new Statement(sql, numbers));
  }

  static Map<String, Round.Portal> portals(Headers request) {
    return read(
        request.all(PORTAL),
        (numbers, sql) ->
            new Round.Portal(new Statement(sql, List.of()), List.of(), List.of(), numbers));
  }

  private static <T> Map<String, T> read(
      List<String> headers, BiFunction<List<Integer>, String, T> maker) {
    Map<String, T> byName = new LinkedHashMap<>(0);
    for (String header : headers) {
      String[] parts = parts(header);
      byName.put(
          unescape(parts[0]),
          maker.apply(
              parts[1].isEmpty()
                  ? List.of()
                  : Arrays.stream(parts[1].split(",", -1)).map(Integer::valueOf).toList(),
              parts[2]));
    }
    return byName;
  }

  private static String[] parts(String header) {
    String[] parts = HttpSyntax.headerOctets(header).split(";", 3);
    if (parts.length < 3) {
      throw new IllegalArgumentException("a Statement or Portal header is not NAME;NUMBERS;SQL");
    }
    return parts;
  }

  /**
   * The record with a change to all its SQL: in simple queries, in statements to prepare, and in
   * these headers.
   */
  public static HttpRequestRecord withSql(HttpRequestRecord record, UnaryOperator<String> change) {
    List<Header> headers = new ArrayList<>();
    for (Header header : record.headers()) {
      String[] parts = header.is(STATEMENT) || header.is(PORTAL) ? parts(header.value()) : null;
      headers.add(
          parts == null
              ? header
              : new Header(
                  header.name(), parts[0] + ";" + parts[1] + ";" + change.apply(parts[2])));
    }
    List<PgMessage> messages = new ArrayList<>();
    for (PgMessage message : PgMessage.split(record.payload())) {
      PgMessage.Reader fields = message.read();
      messages.add(
          switch (message.type()) {
            case 'Q' -> PgMessage.of('Q').string(change.apply(fields.string())).done();
            case 'P' ->
                PgMessage.of('P')
                    .string(fields.string())
                    .string(change.apply(fields.string()))
                    .octets(fields.rest())
                    .done();
            default -> message;
          });
    }
    return record.toBuilder()
        .headers(Headers.of(headers))
        .payload(
            PgMessage.join(messages)
                .withState(record.payload().state(), record.payload().missingBytes()))
        .build();
  }

  private static void add(String name, String value, List<Header> headers) {
    if (value.length() <= LONGEST) {
      headers.add(new Header(name, value));
    }
  }

  private static String join(List<Integer> numbers) {
    return numbers.stream().map(String::valueOf).collect(Collectors.joining(","));
  }

  private static String escape(String name) {
    return URLEncoder.encode(name, ISO_8859_1);
  }

  private static String unescape(String name) {
    return URLDecoder.decode(name, ISO_8859_1);
  }
}
