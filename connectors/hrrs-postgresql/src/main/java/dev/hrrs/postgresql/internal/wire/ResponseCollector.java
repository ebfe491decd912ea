package dev.hrrs.postgresql.internal.wire;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.hrrs.api.Payload;
import dev.hrrs.net.spi.http.KeptBody;
import java.nio.ByteBuffer;
import java.util.concurrent.atomic.AtomicLong;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Keeps the start of a server's messages, and what must be known of them however long they are. */
public final class ResponseCollector implements MessageCutter.Listener {
  /** An error's code is among its first fields. */
  private static final int ERROR_START = 200;

  private static final Pattern CODE = Pattern.compile("(?s)^.{5}(?:[^\0]++\0)*?C(\\w{5})\0");

  private final KeptBody body;
  private @Nullable StringBuilder error;
  private boolean inError;
  private byte lastByte;
  private char ready;
  private int parsed;

  public ResponseCollector(KeptBody body) {
    this.body = body;
  }

  /** For a whole response. */
  public static ResponseCollector of(Payload response) {
    ResponseCollector collector =
        new ResponseCollector(
            new KeptBody(new AtomicLong(Long.MAX_VALUE), response.size(), response.size()));
    for (PgMessage message : PgMessage.split(response)) {
      collector.add(message);
    }
    return collector;
  }

  public void add(PgMessage message) {

    onStart(message.type());
    onBytes(message.bytes(), 0, message.size());
    onEnd(message.type());
  }

  @Override
  public void onStart(char type) {
    inError = type == 'E';
    error = inError ? new StringBuilder() : error;
  }

  @Override
  public void onBytes(byte[] bytes, int from, int to) {
    body.append(ByteBuffer.wrap(bytes, from, to - from));
    lastByte = bytes[to - 1];
    if (inError && error != null) {
      error.append(
          new String(bytes, from, Math.min(to - from, ERROR_START - error.length()), ISO_8859_1));
    }
  }

  @Override
  public void onEnd(char type) {
    ready = type == 'Z' ? (char) lastByte : ready;
    parsed += type == '1' ? 1 : 0;
  }

  public boolean isEmpty() {
    return body.seen() == 0;
  }

  long footprint() {
    return body.soFar().remaining();
  }

  /** Null if there was no error. */
  @Nullable String errorCode() {
    Matcher code = error == null ? null : CODE.matcher(error);
    return code == null ? null : code.find() ? code.group(1) : "XX000";
  }

  /** The state of the transaction when the server was ready again; 0 if it never was. */
  char ready() {
    return ready;
  }

  /** How many statements the server has prepared. */
  int parsed() {
    return parsed;
  }

  public Payload release() {
    return body.release();
  }
}
