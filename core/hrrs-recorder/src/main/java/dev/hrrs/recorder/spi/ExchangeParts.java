package dev.hrrs.recorder.spi;

import dev.hrrs.api.Headers;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.Payload;
import dev.hrrs.api.RecordedResponse;
import dev.hrrs.streams.spi.HeapEstimate;
import java.time.Duration;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * The copy of one exchange whose bodies pass as bytes. It takes a share of the recorder's memory,
 * and any thread may add to it.
 */
public final class ExchangeParts implements QueuedRequest.Parts {
  private static final int OVERHEAD_BYTES = 1024;

  private final long startNanos = System.nanoTime();
  private final HttpRequestRecord.Builder record;
  private final MemoryPool memory;
  private final ResponseDetail detail;
  private final BodyCopy requestBody;
  private final BodyCopy responseBody;
  private Headers requestHeaders = Headers.EMPTY;
  private @Nullable RecordedResponse response;
  private volatile boolean requestEnded;
  private volatile boolean responseEnded;
  private boolean starved;
  private boolean finished;
  private long reserved;
  private long nanos;

  /** The record has its id, method and URI. */
  public ExchangeParts(
      HttpRequestRecord.Builder record, MemoryPool memory, RecorderSettings settings) {
    this.record = record.timestamp(Instant.now());
    this.memory = memory;
    detail = settings.responses();
    requestBody = new BodyCopy(memory, settings.maxPayloadSize());
    responseBody =
        new BodyCopy(memory, detail == ResponseDetail.FULL ? settings.maxPayloadSize() : 0);
    reserve(OVERHEAD_BYTES);
  }

  private void reserve(long bytes) {
    if (memory.reserve(bytes)) {
      reserved += bytes;
    } else {
      starved = true;
    }
  }

  public BodyCopy requestBody() {
    return requestBody;
  }

  public BodyCopy responseBody() {
    return responseBody;
  }

  public void requestEnded() {
    requestEnded = true;
  }

  public void responseEnded() {
    responseEnded = true;
  }

  public synchronized void group(String group) {
    record.group(group);
  }

  public synchronized void requestHeaders(Headers headers) {
    if (!finished) {
      requestHeaders = headers;
    }
  }

  public synchronized void response(int status, Headers headers) {
    if (!finished) {
      response = RecordedResponse.of(status, headers, Payload.EMPTY);
    }
  }

  /** Puts this in place of whatever has come. */
  synchronized void fail(int status, Headers headers) {
    if (!finished) {
      responseBody.restart();
      response(status, headers);
      responseEnded = true;
    }
  }

  /** 0 while there is no response. */
  public synchronized int status() {
    return response == null ? 0 : response.status();
  }

  /** False if it had been finished before. */
  public synchronized boolean finish() {
    if (finished) {
      return false;
    }
    finished = true;
    nanos = System.nanoTime() - startNanos;
    requestBody.seal();
    responseBody.seal();
    reserve(
        HeapEstimate.of(requestHeaders)
            + (response == null ? 0 : HeapEstimate.of(response.headers())));
    return true;
  }

  public synchronized long nanos() {
    return nanos;
  }

  public synchronized boolean ranOutOfMemory() {
    return starved || requestBody.isStarved() || responseBody.isStarved();
  }

  @Override
  public synchronized HttpRequestRecord toRecord() {
    boolean hasBody =
        requestHeaders.contentLength() > 0
            || requestHeaders.first("Transfer-Encoding") != null
            || requestBody.seen() > 0;
    HttpRequestRecord request =
        record
            .headers(requestHeaders)
            .payload(
                payloadOf(requestBody, requestEnded || !hasBody, requestHeaders.contentLength()))
            .build();
    if (response == null || detail == ResponseDetail.NONE) {
      return request;
    }
    boolean bodiless =
        request.method().equals("HEAD")
            || response.status() == 204
            || response.status() == 304
            || response.status() < 200;
    Payload body =
        bodiless
            ? Payload.EMPTY
            : payloadOf(responseBody, responseEnded, response.headers().contentLength());
    return request.toBuilder()
        .response(
            response
                .withPayload(
                    detail == ResponseDetail.HEADERS && !body.isComplete()
                        ? body.withState(Payload.State.REMOVED, body.missingBytes())
                        : body)
                .withDuration(Duration.ofNanos(nanos)))
        .build();
  }

  private static Payload payloadOf(BodyCopy copy, boolean ended, long declared) {
    Payload kept = Payload.adopt(copy.toArray(Long.MAX_VALUE));
    long missing = (ended ? copy.seen() : Math.max(copy.seen(), declared)) - kept.size();
    return copy.seen() > kept.size()
        ? kept.withState(Payload.State.CUT, missing)
        : ended || (declared >= 0 && missing == 0)
            ? kept
            : kept.withState(Payload.State.UNREAD, missing);
  }

  @Override
  public synchronized void release() {
    requestBody.release();
    responseBody.release();
    memory.unreserve(reserved);
    reserved = 0;
  }
}
