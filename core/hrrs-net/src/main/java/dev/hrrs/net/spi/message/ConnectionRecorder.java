package dev.hrrs.net.spi.message;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.net.spi.http.KeptBody;
import dev.hrrs.streams.spi.Messages;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;

/** Gives the records of one connection their ids and times, and passes them on. For one thread. */
public final class ConnectionRecorder {

  /**
   * What the connections of a proxy or a capture share. {@code notes} counts what gave no record.
   */
  public record Limits(int maxPayloadBytes, AtomicLong budget, Consumer<String> notes) {}

  private final String name;
  private final String idPrefix;
  private final String client;
  private final Limits limits;
  private final Consumer<HttpRequestRecord> output;
  private long count;
  private long lastMicros;

  public ConnectionRecorder(
      String name,
      String idPrefix,
      String client,
      Limits limits,
      Consumer<HttpRequestRecord> output) {
    this.name = name;
    this.idPrefix = idPrefix;
    this.client = client;
    this.limits = limits;
    this.output = output;
  }

  public static long nowMicros() {
    Instant now = Instant.now();
    return now.getEpochSecond() * 1_000_000 + now.getNano() / 1000;
  }

  /** No two get the same time, so that sorting by time keeps their order. */
  public HttpRequestRecord.Builder stamp(HttpRequestRecord.Builder record, long micros) {
    lastMicros = Math.max(micros, lastMicros + 1);
    return record
        .id(idPrefix + "-" + ++count)
        .timestamp(Instant.ofEpochSecond(lastMicros / 1_000_000, lastMicros % 1_000_000 * 1000))
        .connection(name)
        .client(client);
  }

  public void add(HttpRequestRecord record) {
    output.accept(record);
  }

  /** {@code message} is like the connection's others. A connection with no record gets no mark. */
  public void addEnd(HttpRequestRecord.Builder message, long micros) {
    if (lastMicros != 0) {
      add(Messages.endMark(stamp(message, micros)));
    }
  }

  /** The connection had a record at this time, which came from elsewhere. */
  public void followOn(Instant time) {
    lastMicros = ChronoUnit.MICROS.between(Instant.EPOCH, time);
  }

  public Limits limits() {
    return limits;
  }

  public KeptBody newBody() {
    return new KeptBody(limits.budget(), limits.maxPayloadBytes(), -1);
  }

  public void note(String what) {
    limits.notes().accept(what);
  }
}
