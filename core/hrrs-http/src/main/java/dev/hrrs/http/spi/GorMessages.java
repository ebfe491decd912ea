package dev.hrrs.http.spi;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.RecordKind;
import dev.hrrs.api.RecordRejectedException;
import dev.hrrs.api.RecordedResponse;
import dev.hrrs.streams.spi.Messages;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;

/** Turns records into GoReplay's messages. */
public final class GorMessages {

  /** The setting that has messages read as bare bytes. */
  public static final String BINARY = "gor-binary";

  /** A line of these ends each message of a file or a TCP stream. */
  public static final String MONKEYS = "\ud83d\udc35\ud83d\ude48\ud83d\ude49";

  public static final String SEPARATOR = "\n" + MONKEYS + "\n";

  private static final byte[] MONKEY_BYTES = MONKEYS.getBytes(UTF_8);
  private static final byte[] SEPARATOR_BYTES = SEPARATOR.getBytes(UTF_8);

  private GorMessages() {}

  /** {@code binary} lets a raw message through, which only a reader that is told so can read. */
  public static List<GorMessage> of(HttpRequestRecord record, boolean binary)
      throws RecordRejectedException {
    String id = GorMessage.idOf(record);
    boolean raw = binary && record.kind() == RecordKind.RAW;
    if (raw
        && (Messages.isPush(record)
            || Messages.isEndMark(record)
            || !record.payload().isComplete())) {
      throw new RecordRejectedException(
          "it is a push, a cut message or the end of a connection, which GoReplay's format cannot"
              + " hold");
    }
    GorMessage request = raw ? GorMessage.rawRequest(id, record) : GorMessage.request(id, record);
    RecordedResponse response = record.response();
    if (response != null && isReplayed(record)) {
      return List.of(GorMessage.response(GorMessage.REPLAYED, id, record, response));
    }
    return response == null || (raw && response.payload().size() == 0)
        ? List.of(request)
        : List.of(request, GorMessage.response(GorMessage.RESPONSE, id, record, response));
  }

  private static boolean isReplayed(HttpRequestRecord record) {
    return record.fields().containsKey(Messages.REPLAYED);
  }

  /** As a file or a TCP stream holds them. */
  public static List<ByteBuffer> separated(List<GorMessage> messages)
      throws RecordRejectedException {
    List<ByteBuffer> parts = new ArrayList<>();
    for (GorMessage message : messages) {
      if (holdsSeparator(message.http().payload().asByteBuffer())) {
        throw new RecordRejectedException(
            "a body holds the line that separates GoReplay's messages");
      }
      parts.addAll(message.toParts());
      parts.add(ByteBuffer.wrap(SEPARATOR_BYTES).asReadOnlyBuffer());
    }
    return parts;
  }

  private static boolean holdsSeparator(ByteBuffer body) {
    for (int start = 0, end; start < body.limit(); start = end + 1) {
      end = start;
      while (end < body.limit() && body.get(end) != '\n') {
        end++;
      }
      int length = end - start - (end > start && body.get(end - 1) == '\r' ? 1 : 0);
      if (length == MONKEY_BYTES.length
          && body.slice(start, length).equals(ByteBuffer.wrap(MONKEY_BYTES))) {
        return true;
      }
    }
    return false;
  }
}
