package dev.hrrs.servlet.internal.capture;

import static java.util.Objects.requireNonNullElse;

import dev.hrrs.api.Header;
import dev.hrrs.api.Headers;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.recorder.spi.BodyCopy;
import dev.hrrs.recorder.spi.MemoryPool;
import dev.hrrs.recorder.spi.QueuedRequest;
import dev.hrrs.recorder.spi.ResponseDetail;
import dev.hrrs.streams.spi.HeapEstimate;
import jakarta.servlet.ServletConnection;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.nio.charset.Charset;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Enumeration;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/** All that is copied of one request and its response. It refers to no object of the container. */
public final class ExchangeCopy implements QueuedRequest.Parts {
  /** The capture's own objects, besides its headers and bodies. */
  private static final int OVERHEAD_BYTES = 1024;

  /** Containers number their connections from 1, and records of many processes get merged. */
  private static final String PROCESS =
      Long.toHexString(ThreadLocalRandom.current().nextLong(1L << 32)) + "-";

  private static final List<String> BODY_HEADERS =
      List.of("Content-Type", "Content-Length", "Content-Encoding", "Transfer-Encoding");

  private final long startNanos = System.nanoTime();
  private final HttpRequestRecord.Builder record =
      HttpRequestRecord.builder().timestamp(Instant.now());
  private final MemoryPool memory;
  private final ResponseDetail responses;
  private String connection = "";
  private final long headBytes;
  private final RequestBody requestBody;
  private final ResponseCopy response;
  private long reserved;
  private boolean starved;
  private long nanos;

  public ExchangeCopy(
      String id,
      String uri,
      @Nullable Charset formCharset,
      HttpServletRequest given,
      MemoryPool memory,
      int maxPayloadBytes,
      ResponseDetail responses) {
    this.memory = memory;
    this.responses = responses;
    // An earlier filter may have applied forwarding headers, and a replay would pass it again.
    HttpServletRequest request = ContainerKind.unwrap(given);
    String method = request.getMethod();
    String query = request.getQueryString();

    Headers headers =
        request.equals(given) ? headersOf(request) : withBodyHeaders(headersOf(request), given);
    record
        .id(id)
        .method(method)
        .uri(uri)
        .headers(headers)
        // Behind a balancer, only the applied address tells users apart. It is never sent.
        .client(given.getRemoteAddr())
        .protocol(request.getProtocol())
        .scheme(request.getScheme());
    // Since Servlet 6 {
    ServletConnection servletConnection = request.getServletConnection();
    connection =
        servletConnection == null
            ? ""
            : requireNonNullElse(servletConnection.getConnectionId(), "");
    // }

    headBytes = OVERHEAD_BYTES + uri.length() + HeapEstimate.of(headers);
    requestBody = new RequestBody(request, headers, query, formCharset, memory, maxPayloadBytes);
    response =
        new ResponseCopy(
            responses == ResponseDetail.FULL ? new BodyCopy(memory, maxPayloadBytes) : null,
            method.equals("HEAD"));
  }

  private static Headers headersOf(HttpServletRequest request) {
    List<Header> headers = new ArrayList<>(16);
    for (Enumeration<String> names = request.getHeaderNames();
        names != null && names.hasMoreElements(); ) {
      String name = names.nextElement();
      if (!contains(headers, name)) {
        for (Enumeration<String> values = request.getHeaders(name); values.hasMoreElements(); ) {
          headers.add(new Header(name, requireNonNullElse(values.nextElement(), "")));
        }
      }
    }
    return Headers.of(headers);
  }

  /**
   * The body is copied as the earlier filters hand it on, perhaps decoded, so theirs describe it.
   */
  private static Headers withBodyHeaders(Headers sent, HttpServletRequest wrapped) {
    Headers headers = sent;
    for (String name : BODY_HEADERS) {
      String value = wrapped.getHeader(name);
      if (!Objects.equals(value, sent.first(name))) {
        headers = value == null ? headers.without(name) : headers.with(name, value);
      }
    }
    return headers;
  }

  /** A container may list a repeated name again, and every value comes with its first listing. */
  static boolean contains(List<Header> headers, String name) {
    for (int i = 0; i < headers.size(); i++) {
      if (headers.get(i).is(name)) {
        return true;
      }
    }
    return false;
  }

  public boolean reserveHead() {
    return reserve(headBytes);
  }

  private synchronized boolean reserve(long bytes) {
    starved |= !memory.reserve(bytes);
    reserved += starved ? 0 : bytes;
    return !starved;
  }

  RequestBody requestBody() {
    return requestBody;
  }

  ResponseCopy response() {
    return response;
  }

  void group(String group) {
    record.group(group);
  }

  /** Takes the last things needed from the container, which is about to reuse its objects. */
  void finish(HttpServletRequest request, HttpServletResponse servletResponse) {
    nanos = System.nanoTime() - startNanos;
    long formBytes = requestBody.finish(request);
    response.finish(servletResponse, responses != ResponseDetail.NONE);
    if (!starved) {
      reserve(formBytes + HeapEstimate.of(response.headers()));
    }
  }

  public int status() {
    return response.status();
  }

  public long nanos() {
    return nanos;
  }

  public boolean ranOutOfMemory() {
    return starved || requestBody.copy().isStarved() || response.isStarved();
  }

  @Override
  public HttpRequestRecord toRecord() {
    return record
        .connection(connection.isEmpty() ? null : PROCESS + connection)
        .payload(requestBody.toPayload())
        .trailers(requestBody.trailers())
        .response(
            responses == ResponseDetail.NONE
                ? null
                : response.toResponse().withDuration(Duration.ofNanos(nanos)))
        .build();
  }

  @Override
  public synchronized void release() {
    requestBody.copy().release();
    response.release();
    memory.unreserve(reserved);
    reserved = 0;
  }
}
