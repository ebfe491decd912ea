package dev.hrrs.streams.spi;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.RecordsLostException;
import dev.hrrs.api.spi.Text;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Passes a writer's refusals to its listener, or else keeps them for its next flush. */
public final class RefusalRelay {
  private static final int MOST_NAMED = 10;

  private final String store;
  private final List<String> named = new ArrayList<>();
  private RefusingWriter.@Nullable RefusalListener listener;
  private long unreported;

  public RefusalRelay(String store) {
    this.store = store;
  }

  public void listen(RefusingWriter.RefusalListener refusals) {
    listener = refusals;
  }

  public void refuse(HttpRequestRecord record, String why) throws IOException {
    refuse(record, "refused by the store", store + " refused it: " + why);
  }

  public void refuse(HttpRequestRecord record, String reason, String detail) throws IOException {
    if (listener != null) {
      listener.refused(record, reason, detail);
    } else if (unreported++ < MOST_NAMED) {
      named.add("record " + Text.quote(record.id()) + ": " + detail);
    }
  }

  /** How many no listener has heard of. They then count as reported. */
  public long takeUnreported() {
    long count = unreported;
    unreported = 0;
    named.clear();
    return count;
  }

  public void throwUnreported() throws RecordsLostException {
    if (unreported > 0) {
      String message =
          store + ": " + unreported + " records were not written; " + String.join("; ", named);
      throw new RecordsLostException(message, takeUnreported(), null);
    }
  }
}
