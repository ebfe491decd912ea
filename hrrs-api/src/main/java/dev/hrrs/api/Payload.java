package dev.hrrs.api;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** An immutable body: no transfer coding, content coding intact, and a note of what is missing. */
public final class Payload {
  public static final Payload EMPTY = new Payload(new byte[0], State.COMPLETE, 0);

  /** Whether the bytes are the whole body, and if not, why. */
  public enum State {
    COMPLETE,
    /** A limit or a hole in a capture took part of it. Such a request is not replayed. */
    CUT,
    /** The recorder never saw the rest, as when the application did not read it. */
    UNREAD,
    /** A rule took it out. */
    REMOVED
  }

  private final byte[] bytes;
  private final State state;
  private final long missingBytes;

  private Payload(byte[] bytes, State state, long missingBytes) {
    this.bytes = bytes;
    this.state = state;
    this.missingBytes = missingBytes;
  }

  /** A complete body holding a copy of these bytes. */
  public static Payload of(byte[] bytes) {
    return adopt(bytes.clone());
  }

  /** A complete body holding this text as UTF-8. */
  public static Payload of(String text) {
    return adopt(text.getBytes(UTF_8));
  }

  /** Like {@link #of(byte[])} without the copy. The caller must not change the array again. */
  public static Payload adopt(byte[] bytes) {
    return bytes.length == 0 ? EMPTY : new Payload(bytes, State.COMPLETE, 0);
  }

  /** The same bytes in another state. {@code missingBytes} is 0 where the count is not known. */
  public Payload withState(State state, long missingBytes) {
    if (missingBytes < 0 || (state == State.COMPLETE && missingBytes > 0)) {
      throw new IllegalArgumentException(
          "a " + state + " body cannot miss " + missingBytes + " bytes");
    }
    return state == this.state && missingBytes == this.missingBytes
        ? this
        : new Payload(bytes, state, missingBytes);
  }

  public int size() {
    return bytes.length;
  }

  public State state() {
    return state;
  }

  public boolean isComplete() {
    return state == State.COMPLETE;
  }

  /** How many bytes of the body are known to be absent. */
  public long missingBytes() {
    return missingBytes;
  }

  /** A copy of the bytes. */
  public byte[] bytes() {
    return bytes.clone();
  }

  /** A read-only view of the bytes. */
  public ByteBuffer asByteBuffer() {
    return ByteBuffer.wrap(bytes).asReadOnlyBuffer();
  }

  /** The bytes read as UTF-8. */
  public String text() {
    return new String(bytes, UTF_8);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Payload that
        && state == that.state
        && missingBytes == that.missingBytes
        && Arrays.equals(bytes, that.bytes);
  }

  @Override
  public int hashCode() {
    return Objects.hash(Arrays.hashCode(bytes), state, missingBytes);
  }

  @Override
  public String toString() {
    return bytes.length
        + " bytes"
        + (isComplete() ? "" : ", " + state + ", " + missingBytes + " missing");
  }
}
