package com.vlkan.hrrs.api;

import static java.util.Objects.requireNonNull;

import dev.hrrs.api.Payload;
import org.jspecify.annotations.Nullable;

/**
 * A body, as scripts see it. As in the original, a change to the array of its bytes takes effect.
 */
public final class ImmutableHttpRequestPayload {
  private final Payload payload;
  private byte @Nullable [] lent;

  ImmutableHttpRequestPayload(Payload payload) {
    this.payload = payload;
  }

  public static Builder newBuilder() {
    return new Builder();
  }

  public static Builder builder() {
    return new Builder();
  }

  public Builder toBuilder() {
    Builder builder = new Builder().setBytes(getBytes()).setMissingByteCount(getMissingByteCount());
    builder.origin = payload;
    return builder;
  }

  public byte[] getBytes() {
    if (lent == null) {
      lent = payload.bytes();
    }
    return lent;
  }

  public long getMissingByteCount() {
    return payload.missingBytes();
  }

  Payload unwrap() {
    return lent == null
        ? payload
        : Payload.of(lent).withState(payload.state(), payload.missingBytes());
  }

  @Override
  public String toString() {
    return unwrap().toString();
  }

  /** Collects the bytes and the count of missing ones. */
  public static final class Builder {
    private byte @Nullable [] bytes;
    private long missingByteCount;
    private Payload origin = Payload.EMPTY;

    private Builder() {}

    public Builder setBytes(byte @Nullable [] bytes) {
      this.bytes = bytes;
      return this;
    }

    public Builder setMissingByteCount(long missingByteCount) {
      this.missingByteCount = missingByteCount;
      return this;
    }

    public ImmutableHttpRequestPayload build() {
      Payload.State state =
          missingByteCount == origin.missingBytes()
              ? origin.state()
              : missingByteCount == 0 ? Payload.State.COMPLETE : Payload.State.CUT;
      ImmutableHttpRequestPayload built =
          new ImmutableHttpRequestPayload(Payload.EMPTY.withState(state, missingByteCount));
      built.lent = requireNonNull(bytes, "a payload needs its bytes");
      return built;
    }
  }
}
