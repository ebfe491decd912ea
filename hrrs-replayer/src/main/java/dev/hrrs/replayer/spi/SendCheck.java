package dev.hrrs.replayer.spi;

import dev.hrrs.api.Header;
import dev.hrrs.api.Headers;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.Payload;
import dev.hrrs.api.RecordKind;
import dev.hrrs.api.Skip;
import dev.hrrs.api.spi.HttpSyntax;
import dev.hrrs.api.spi.Text;
import dev.hrrs.streams.spi.Messages;
import org.jspecify.annotations.Nullable;

/** Tells the records that must not be sent from those that can be. */
public final class SendCheck {
  private static final String INVALID = "not valid HTTP";

  private SendCheck() {}

  /** Why this record cannot be sent, or null if it can. */
  public static @Nullable Skip objection(HttpRequestRecord record) {
    if (record.isFromCache()) {
      return skip(record, "from cache", "the browser took it from its cache, and sent nothing");
    }
    if (Messages.isPush(record) && record.kind() != RecordKind.HTTP) {
      return null;
    }
    if (record.payload().state() == Payload.State.CUT) {
      return skip(
          record,
          "body cut",
          "its body was cut when it was recorded ("
              + record.payload().missingBytes()
              + " bytes are missing)");
    }
    if (record.kind() != RecordKind.HTTP) {
      return record.payload().isComplete()
          ? null
          : skip(record, "body removed", "a message is of no use without its body");
    }
    if (record.direction() != null) {
      return skip(record, record.direction().label(), "no client sent it to the application");
    }
    if (record.method().equals("CONNECT")
        || (asksForUpgrade(record) && !Messages.isWebSocketUpgrade(record))) {
      return skip(record, "upgrade", "it leaves HTTP for another protocol");
    }
    String target = HttpSyntax.originForm(record.uri());
    if (!(target.startsWith("/") || target.equals("*")) || !isUnbroken(target)) {
      return skip(
          record, INVALID, "its target is not a path, or holds a space or a control character");
    }
    Header broken = firstBroken(record.headers());
    broken = broken == null ? firstBroken(record.trailers()) : broken;
    return broken == null
        ? null
        : skip(
            record,
            INVALID,
            "the header "
                + Text.quote(broken.name())
                + " has an invalid name, or a line break in its value");
  }

  /**
   * The original's files have no flag for an unread body, but its declared length gives it away.
   */
  public static boolean lacksPartOfBody(HttpRequestRecord record) {
    return !record.payload().isComplete()
        || (record.payload().size() == 0 && record.headers().contentLength() > 0);
  }

  /** An offer of HTTP/2 is only an offer: the request stands without it. */
  private static boolean asksForUpgrade(HttpRequestRecord record) {
    String protocol = record.headers().first("Upgrade");
    return protocol != null
        && !protocol.isBlank()
        && !protocol.strip().matches("(?i)((h2c?|TLS/[\\d.]+)[ ,]*)+");
  }

  public static boolean isUnbroken(String target) {
    for (int i = 0; i < target.length(); i++) {
      if (target.charAt(i) <= ' ' || target.charAt(i) == 0x7f) {
        return false;
      }
    }
    return true;
  }

  /** A line break would let a record smuggle a second request, with a target of its own. */
  private static @Nullable Header firstBroken(Headers headers) {
    for (int i = 0; i < headers.size(); i++) {
      Header header = headers.get(i);
      String value = header.value();
      if (!HttpSyntax.isToken(header.name())
          || value.indexOf('\n') >= 0
          || value.indexOf('\r') >= 0
          || value.indexOf(0) >= 0) {
        return header;
      }
    }
    return null;
  }

  public static Skip skip(HttpRequestRecord record, String reason, String detail) {
    return new Skip(placeOf(record.id()), reason, detail);
  }

  public static String placeOf(String recordId) {
    return "record " + Text.quote(recordId);
  }
}
