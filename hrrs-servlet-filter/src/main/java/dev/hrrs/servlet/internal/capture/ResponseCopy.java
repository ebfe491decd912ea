package dev.hrrs.servlet.internal.capture;

import static java.util.Objects.requireNonNullElse;

import dev.hrrs.api.Header;
import dev.hrrs.api.Headers;
import dev.hrrs.api.Payload;
import dev.hrrs.api.RecordedResponse;
import dev.hrrs.recorder.spi.BodyCopy;
import jakarta.servlet.http.HttpServletResponse;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What could be seen of a response. The container writes some of them itself, past any wrapper. */
final class ResponseCopy {
  private final @Nullable BodyCopy body;
  private final boolean headRequest;
  private volatile boolean partlyUnseen;
  private volatile boolean awaitsErrorPage;
  private volatile boolean thrown;
  private volatile boolean encodedByApplication;
  private volatile boolean including;
  private volatile boolean closing;
  private volatile long declaredLength = -1;
  private int status;
  private Headers headers = Headers.EMPTY;

  /** {@code body} is null where bodies are not recorded. */
  ResponseCopy(@Nullable BodyCopy body, boolean headRequest) {
    this.body = body;
    this.headRequest = headRequest;
  }

  @Nullable BodyCopy body() {
    return body;
  }

  void markHeader(@Nullable String name, @Nullable String value) {
    if ("Content-Encoding".equalsIgnoreCase(name)) {
      encodedByApplication = value != null;
    } else if ("Content-Length".equalsIgnoreCase(name)) {
      declaredLength = value == null ? -1 : Headers.of("Content-Length", value).contentLength();
    }
  }

  /** Notes whether an included servlet has the response, and returns the note that it replaces. */
  boolean markIncluding(boolean now) {
    boolean before = including;
    including = now;
    return before;
  }

  /** The container ignores what an included servlet does to the status and the headers. */
  boolean isIncluding() {
    return including;
  }

  /** A forward has returned, and the container is about to close the response. */
  void markForwarded() {
    markEnd();
    closing = true;
  }

  /** Undertow flushes a wrapped response before closing it, which would cost it its length. */
  boolean isClosing() {
    return closing;
  }

  void markLength(long length) {
    declaredLength = length;
  }

  /** Part of the body was written where no wrapper saw it, or not at all. */
  void markBroken() {
    partlyUnseen = true;
  }

  void markBufferReset() {
    if (body != null) {
      body.restart();
    }
  }

  void markReset() {
    markBufferReset();
    encodedByApplication = false;
    declaredLength = -1;
  }

  /** Nothing that is written from now on reaches the client. */
  void markEnd() {
    if (body != null) {
      body.seal();
    }
  }

  /** The container drops what was buffered, and writes a page of its own or dispatches to one. */
  void markError(boolean byException) {
    markReset();
    markEnd();
    thrown = byException;
    awaitsErrorPage = true;
  }

  void markErrorPage(boolean committed) {
    if (awaitsErrorPage || !committed) {
      markReset();
      partlyUnseen = false;
      closing = false;
    }
    thrown = false;
    awaitsErrorPage = false;
  }

  boolean awaitsErrorPage() {
    return awaitsErrorPage;
  }

  /** The container has since had its say, so the response's own status is the one that was sent. */
  void markSettled() {
    thrown = false;
  }

  void finish(HttpServletResponse response, boolean withHeaders) {
    markEnd();
    status = thrown ? HttpServletResponse.SC_INTERNAL_SERVER_ERROR : response.getStatus();
    headers = withHeaders && !thrown ? headersOf(response) : Headers.EMPTY;
  }

  private Headers headersOf(HttpServletResponse response) {
    List<Header> fields = new ArrayList<>();
    for (String name : response.getHeaderNames()) {
      if (!ExchangeCopy.contains(fields, name)) {
        for (String value : response.getHeaders(name)) {
          fields.add(new Header(name, requireNonNullElse(value, "")));
        }
      }
    }
    // Tomcat lists these two only once the response is committed.
    String contentType =
        ExchangeCopy.contains(fields, "Content-Type") ? null : response.getContentType();
    if (contentType != null) {
      fields.add(new Header("Content-Type", contentType));
    }
    if (declaredLength >= 0 && !ExchangeCopy.contains(fields, "Content-Length")) {
      fields.add(new Header("Content-Length", Long.toString(declaredLength)));
    }
    return Headers.of(fields);
  }

  int status() {
    return status;
  }

  Headers headers() {
    return headers;
  }

  boolean isStarved() {
    return body != null && body.isStarved();
  }

  RecordedResponse toResponse() {
    // The container, or an earlier filter, compressed the bytes after we had copied them.
    boolean compressedLater =
        body != null && !encodedByApplication && headers.first("Content-Encoding") != null;
    return RecordedResponse.of(
        status,
        compressedLater ? headers.without("Content-Encoding").without("Content-Length") : headers,
        payload());
  }

  private Payload payload() {
    if (headRequest || status < 200 || status == 204 || status == 304) {
      return Payload.EMPTY;
    }
    if (body == null) {
      return Payload.EMPTY.withState(Payload.State.UNREAD, Math.max(0, declaredLength));
    }
    // A container sends nothing beyond the declared length.
    long sent = declaredLength >= 0 ? Math.min(declaredLength, body.seen()) : body.seen();
    Payload payload = Payload.adopt(body.toArray(sent));
    long missing = Math.max(sent, declaredLength) - payload.size();
    if (sent > payload.size()) {
      return payload.withState(Payload.State.CUT, missing);
    }
    return (partlyUnseen && declaredLength < 0) || awaitsErrorPage || missing > 0
        ? payload.withState(Payload.State.UNREAD, missing)
        : payload;
  }

  void release() {
    if (body != null) {
      body.release();
    }
  }
}
