package dev.hrrs.pcap.internal;

import dev.hrrs.api.spi.Text;
import dev.hrrs.http.spi.Conversation;
import dev.hrrs.http.spi.ExchangeDecoder;
import dev.hrrs.net.spi.message.EndMarkFolder;
import dev.hrrs.net.spi.message.MessageDecoder;
import dev.hrrs.net.spi.message.OversizeException;
import java.net.ProtocolException;

/**
 * A captured connection, or a flow of datagrams, that a protocol's decoder reads until it loses its
 * place.
 */
final class MessageConversation implements Conversation {
  private final int client;
  private final MessageDecoder decoder;
  private final EndMarkFolder records;
  private final CapturedMessages capture;
  private long lastMicros;
  private int endedSides;
  private boolean over;

  MessageConversation(
      int client, MessageDecoder decoder, EndMarkFolder records, CapturedMessages capture) {
    this.client = client;
    this.decoder = decoder;
    this.records = records;
    this.capture = capture;
  }

  boolean isOver() {
    return over;
  }

  @Override
  public void data(int side, byte[] bytes, int from, int to, long micros) {
    if (over) {
      return;
    }
    lastMicros = micros;
    capture.watch(this);
    try {
      if (side == client) {
        decoder.fromClient(bytes, from, to, micros);
      } else {
        decoder.fromServer(bytes, from, to, micros);
      }
    } catch (ProtocolException unreadable) {
      String cause = Text.cause(unreadable);
      stop(
          cause.equals("it is encrypted")
              ? ExchangeDecoder.TLS
              : "connections not read to their end, since "
                  + (unreadable instanceof OversizeException
                      ? "a message stated a length past the limit"
                      : cause));
    }
  }

  @Override
  public void gap(int side, long count) {
    if (count > 0 && !over) {
      stop("connections of messages not read past a gap");
    }
  }

  private void stop(String why) {
    capture.note(why);
    finish(false);
  }

  @Override
  public void end(int side, boolean closed) {
    if (side == client && closed && !over) {
      decoder.clientEnded();
    }
    if (++endedSides == 2) {
      finish(true);
    }
  }

  void finish(boolean whole) {
    if (!over) {
      over = true;
      decoder.end(lastMicros, whole);
      records.flush();
    }
  }

  /** Returns whether it still holds a record back. */
  boolean tick(long micros) {
    boolean decoding = !over && decoder.tick(micros);
    return records.tick(micros) || decoding;
  }

  /** A record without its response is written when the next begins, or the connection ends. */
  @Override
  public void setOneSided(boolean oneSided) {}

  @Override
  public long footprint() {
    return 500 + decoder.footprint() + records.footprint();
  }
}
