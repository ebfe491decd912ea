package dev.hrrs.replayer.internal.session;

import dev.hrrs.api.Headers;
import dev.hrrs.api.Payload;
import dev.hrrs.api.RecordedResponse;
import dev.hrrs.content.spi.tree.MessageTree;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What each run is to learn from one response, or from one event of a stream.
 *
 * @param event the event's recorded text; null for a response
 * @param typed the texts in it that recorded writes had typed
 */
record LearningPlan(
    StepCompletion step,
    @Nullable String event,
    List<Lesson> items,
    Map<String, TypedTexts.Typed> typed) {
  /**
   * One value to learn.
   *
   * @param related earlier bindings of the same thing
   * @param creator the write that seems to have made its row, though the row shows nothing of it
   */
  record Lesson(
      ShownValue offer,
      ValueBinding binding,
      List<ValueBinding> related,
      @Nullable RecordedWrite creator) {}

  boolean needsBody() {
    for (Lesson lesson : items) {
      if (lesson.offer().inBody) {
        return true;
      }
    }
    return false;
  }

  /** The feeder and the runs must read a response alike, so that they number its nodes alike. */
  static MessageTree read(RecordedResponse response, boolean withBody) {
    return MessageTree.of(response.headers(), withBody ? response.payload() : Payload.EMPTY);
  }

  static MessageTree readEvent(String text) {
    return MessageTree.of(Headers.of("Content-Type", "text/event-stream"), Payload.of(text));
  }
}
