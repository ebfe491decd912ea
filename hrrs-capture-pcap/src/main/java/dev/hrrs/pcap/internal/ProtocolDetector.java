package dev.hrrs.pcap.internal;

import dev.hrrs.http.spi.Conversation;
import dev.hrrs.http.spi.ExchangeDecoder;
import dev.hrrs.net.spi.message.MessageProtocol;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/**
 * Reads a connection as HTTP, unless a protocol knows one of its packets for its own before any
 * HTTP has been seen.
 */
final class ProtocolDetector implements Conversation {
  private final ExchangeDecoder http;
  private final BiFunction<MessageProtocol, Integer, MessageConversation> opener;
  private @Nullable MessageConversation messages;

  /** {@code opener} is given the client's side. */
  ProtocolDetector(
      ExchangeDecoder http, BiFunction<MessageProtocol, Integer, MessageConversation> opener) {
    this.http = http;
    this.opener = opener;
  }

  private Conversation current() {
    return messages == null ? http : messages;
  }

  @Override
  public void data(int side, byte[] bytes, int from, int to, long micros) {
    // After a gap it goes on as another connection, from the next packet that starts a request.

    if (messages == null ? !http.isRecognized() : messages.isOver()) {
      for (MessageProtocol protocol : MessageProtocol.all()) {
        if (protocol.recognizes(bytes, from, to)) {
          messages = opener.apply(protocol, side);
        }
      }
    }
    current().data(side, bytes, from, to, micros);
  }

  @Override
  public void gap(int side, long count) {
    current().gap(side, count);
  }

  @Override
  public void end(int side, boolean closed) {
    current().end(side, closed);
  }

  @Override
  public void setOneSided(boolean oneSided) {
    current().setOneSided(oneSided);
  }

  @Override
  public long footprint() {
    return current().footprint();
  }
}
