package dev.hrrs.pipeline.internal;

import static java.util.Objects.requireNonNull;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.Payload;
import dev.hrrs.api.Skip;
import dev.hrrs.api.SkipHandler;
import dev.hrrs.api.spi.Text;
import dev.hrrs.streams.spi.Messages;
import dev.hrrs.streams.spi.OutgoingBody;
import dev.hrrs.streams.spi.TelegramLayout;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Reads a record's body by the layout, and makes a record of each telegram in it. For one thread.
 */
public final class TelegramSplitter implements TelegramLayout.Listener {
  private final TelegramLayout layout;
  private final List<HttpRequestRecord> found = new ArrayList<>();
  private final List<Skip> misfits = new ArrayList<>();
  private @Nullable HttpRequestRecord record;

  public TelegramSplitter(TelegramLayout layout) {
    this.layout = layout;
  }

  /** A timer's record that has been sent. Its telegram is the answer. */
  public static boolean isPoll(HttpRequestRecord record) {
    return Messages.TIMER.equals(record.client()) && record.response() != null;
  }

  /** For a timer's record that has been sent, and has failed. */
  public static Skip unanswered(HttpRequestRecord poll) {
    return new Skip(
        "record " + Text.quote(poll.id()), TelegramLayout.MISFIT, "the poll got no answer");
  }

  /** The result is valid until the next call. */
  public List<HttpRequestRecord> split(HttpRequestRecord given, SkipHandler skipHandler)
      throws IOException {
    boolean poll = isPoll(given);
    if (!poll && (Messages.TIMER.equals(given.client()) || OutgoingBody.isNoMessage(given))) {
      return List.of(given);
    }
    record = given;
    found.clear();
    misfits.clear();
    Payload body = poll ? requireNonNull(given.response()).payload() : given.payload();
    if (body.size() == 0 || !body.isComplete()) {
      onMisfit(
          0,
          (poll ? "its answer" : "its body")
              + (body.isComplete() ? " is empty" : " was cut or removed"));
    } else {
      TelegramLayout.Scanner scanner = layout.newScanner(this);
      scanner.feed(body.bytes(), 0, body.size());
      scanner.end();
    }
    for (Skip misfit : misfits) {
      skipHandler.skipped(misfit);
    }
    return found;
  }

  @Override
  public void onTelegram(byte[] bytes, int from, int to, Map<String, Object> fields) {
    HttpRequestRecord whole = requireNonNull(record);
    HttpRequestRecord.Builder part = whole.toBuilder().fields(fields);
    if (to - from != whole.payload().size() && !isPoll(whole)) {
      part.payload(Payload.adopt(Arrays.copyOfRange(bytes, from, to)));
    }
    found.add(
        found.isEmpty() ? part.build() : part.id(whole.id() + "." + (found.size() + 1)).build());
  }

  @Override
  public void onMisfit(long offset, String detail) {
    HttpRequestRecord whole = requireNonNull(record);
    String topic = Messages.topicOf(whole);
    misfits.add(
        new Skip(
            "record "
                + Text.quote(whole.id())
                + (topic != null
                    ? " on " + Text.quote(topic)
                    : whole.client() != null ? " from " + whole.client() : "")
                + ", offset "
                + offset,
            TelegramLayout.MISFIT,
            detail));
  }
}
