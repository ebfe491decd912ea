package dev.hrrs.http.internal;

import dev.hrrs.api.Payload;
import java.util.Arrays;

/** The start of a body, up to a limit or a hole, and a count of the rest. */
final class BodyBuffer {
  private static final byte[] NONE = new byte[0];

  private final int limit;
  private byte[] bytes = NONE;
  private int size;
  private long missing;
  private boolean cut;

  BodyBuffer(int limit) {
    this.limit = limit;
  }

  void append(byte[] more, int from, int count) {
    int kept = cut ? 0 : Math.min(count, limit - size);
    if (size + kept > bytes.length) {
      bytes = Arrays.copyOf(bytes, (int) Math.min(limit, Math.max(size + kept, 2L * bytes.length)));
    }
    System.arraycopy(more, from, bytes, size, kept);
    size += kept;
    if (kept < count) {
      lose(count - kept);
    }
  }

  /** The count is 0 where it is not known. */
  void lose(long count) {
    missing += count;
    cut = true;
  }

  int footprint() {
    return bytes.length;
  }

  Payload toPayload() {
    Payload payload = Payload.adopt(size == bytes.length ? bytes : Arrays.copyOf(bytes, size));
    return cut ? payload.withState(Payload.State.CUT, missing) : payload;
  }
}
