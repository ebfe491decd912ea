package dev.hrrs.replayer.internal.session;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.RecordedResponse;
import dev.hrrs.content.spi.tree.MessageTree;
import dev.hrrs.replayer.spi.RouteNames;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a recorded exchange holds, whatever came before it.
 *
 * @param shown null if it has no response to correlate
 * @param offers what that shows, unless a text that a write had typed stands in it
 */
record ExchangeReading(
    RecordedRequest request, @Nullable MessageTree shown, List<ShownValue> offers, String label) {

  static ExchangeReading of(
      HttpRequestRecord record,
      @Nullable RecordedResponse response,
      boolean withBody,
      TypedTexts typed) {
    RecordedRequest request = new RecordedRequest(record);
    if (response == null) {
      return new ExchangeReading(request, null, List.of(), "");
    }
    MessageTree shown = LearningPlan.read(response, withBody);
    return new ExchangeReading(
        request,
        shown,
        ShownValueFinder.in(shown, response.status(), request, typed.nodesIn(shown)),
        RouteNames.label(record));
  }
}
