package dev.hrrs.rules;

import dev.hrrs.api.Headers;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.spi.Text;
import dev.hrrs.rules.spi.RecordValues;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** What names the session that a request belongs to. */
public final class SessionKey {
  private enum Kind {
    COOKIE,
    HEADER,
    PARAM,
    CLIENT,
    CONNECTION,
    NONE
  }

  private final Kind kind;
  private final String name;

  private SessionKey(Kind kind, String name) {
    this.kind = kind;
    this.name = name;
  }

  /**
   * Reads {@code cookie:NAME}, {@code header:NAME}, {@code param:NAME}, {@code client}, {@code
   * connection} or {@code none}.
   */
  public static SessionKey parse(String text) {
    if (!text.matches("(?i)(cookie|header|param):\\s*\\S.*|client|connection|none")) {
      throw new IllegalArgumentException(
          Text.quote(text)
              + " is not cookie:NAME, header:NAME, param:NAME, client, connection or none");
    }
    String[] parts = text.split(":", 2);
    return new SessionKey(
        Kind.valueOf(parts[0].toUpperCase(Locale.ROOT)), parts.length == 2 ? parts[1].strip() : "");
  }

  /** The record's session, or null if it has none. A login belongs to the cookie that it sets. */
  public @Nullable String of(HttpRequestRecord record) {
    String given = kind == Kind.COOKIE ? cookie(RecordValues.issuingHeaders(record)) : null;
    return given != null ? given : sentBy(record);
  }

  /** The key that the request carries. */
  public @Nullable String sentBy(HttpRequestRecord record) {
    return switch (kind) {
      case NONE -> null;
      case CLIENT -> record.client();
      case CONNECTION -> record.connection();
      case HEADER -> record.headers().first(name);
      case COOKIE -> cookie(record.headers());
      case PARAM -> RecordValues.parameter(record, name);
    };
  }

  private @Nullable String cookie(Headers headers) {
    return RecordValues.cookie(headers, name::equals);
  }

  @Override
  public String toString() {
    return kind.name().toLowerCase(Locale.ROOT) + (name.isEmpty() ? "" : ":" + name);
  }
}
