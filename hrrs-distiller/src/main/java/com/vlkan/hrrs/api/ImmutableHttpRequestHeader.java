package com.vlkan.hrrs.api;

import static java.util.Objects.requireNonNull;

import dev.hrrs.api.Header;
import org.jspecify.annotations.Nullable;

/** A header, as scripts see it. */
public final class ImmutableHttpRequestHeader {
  private final Header header;

  ImmutableHttpRequestHeader(Header header) {
    this.header = header;
  }

  public static Builder builder() {
    return new Builder();
  }

  public static Builder newBuilder() {
    return new Builder();
  }

  public Builder toBuilder() {
    return new Builder().setName(getName()).setValue(getValue());
  }

  public String getName() {
    return header.name();
  }

  public String getValue() {
    return header.value();
  }

  Header unwrap() {
    return header;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof ImmutableHttpRequestHeader that && header.equals(that.header);
  }

  @Override
  public int hashCode() {
    return header.hashCode();
  }

  @Override
  public String toString() {
    return header.toString();
  }

  /** Collects a name and a value. */
  public static final class Builder {
    private @Nullable String name;
    private @Nullable String value;

    private Builder() {}

    public Builder setName(@Nullable String name) {
      this.name = name;
      return this;
    }

    public Builder setValue(@Nullable String value) {
      this.value = value;
      return this;
    }

    public ImmutableHttpRequestHeader build() {
      return new ImmutableHttpRequestHeader(
          new Header(
              requireNonNull(name, "a header needs its name"),
              requireNonNull(value, "a header needs its value")));
    }
  }
}
