package dev.hrrs.transport.internal.device;

import dev.hrrs.api.Headers;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.Payload;
import dev.hrrs.api.RecordKind;
import dev.hrrs.api.RecordRejectedException;
import dev.hrrs.api.spi.HttpSyntax;
import dev.hrrs.http.spi.MessageHead;
import dev.hrrs.net.spi.LoopCalls;
import dev.hrrs.net.spi.http.ConnectionPool;
import dev.hrrs.net.spi.http.HttpCall;
import dev.hrrs.net.spi.http.HttpVersion;
import dev.hrrs.records.spi.StoreAddress;
import dev.hrrs.streams.spi.Messages;
import dev.hrrs.streams.spi.OutgoingBody;
import dev.hrrs.streams.spi.Retries;
import dev.hrrs.streams.spi.StoreBatchWriter;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Sends records as requests, one after the other. */
final class HttpWriter extends StoreBatchWriter<HttpWriter.Request> {
  /** What a server says when the same request may succeed later. */
  private static final Set<Integer> TRANSIENT = Set.of(408, 429, 502, 503, 504);

  /** A request that failed when it was recorded is delivered if it fails alike. */
  record Request(MessageHead head, Payload body, int recordedStatus) {}

  private final WebAddress address;
  private final OutgoingBody bodies;
  private final Duration patience;
  private final LoopCalls calls = new LoopCalls();
  private final ConnectionPool.Client client;

  HttpWriter(WebAddress address, Map<String, String> settings) {
    super(address.name(), StoreAddress.patience(settings));
    this.address = address;
    bodies = new OutgoingBody(settings);
    patience = StoreAddress.patience(settings);
    client = new ConnectionPool(address.origin(), calls.loop, 1).newClient(1);
  }

  @Override
  public boolean isPrompt() {
    return true;
  }

  @Override
  protected Request encode(HttpRequestRecord record) throws RecordRejectedException {
    boolean request = record.kind() == RecordKind.HTTP;
    if (OutgoingBody.isNoMessage(record)
        || (request
            && (record.direction() != null
                || record.isFromCache()
                || record.method().equals("CONNECT")
                || Messages.isWebSocketUpgrade(record)))) {
      throw new RecordRejectedException(
          "it is neither a message nor a plain request that a client sent");
    }
    Payload body = bodies.of(record);
    Headers headers = request ? endToEnd(record.headers()) : describing(record, body);
    String target = request ? below(HttpSyntax.originForm(record.uri())) : address.target();
    if (!target.matches("/[^\\x00-\\x20\\x7f]*")
        || headers.asList().stream()
            .anyMatch(
                header ->
                    !HttpSyntax.isToken(header.name())
                        || header
                            .value()
                            .chars()
                            .anyMatch(c -> c == 0 || c == '\r' || c == '\n'))) {
      throw new RecordRejectedException("its target or a header is not valid in HTTP");
    }
    String method = request ? record.method() : "POST";
    boolean statesLength = body.size() > 0 || method.startsWith("P");
    return new Request(
        address.head(
            method,
            target,
            statesLength ? headers.with("Content-Length", Integer.toString(body.size())) : headers),
        body,
        request && record.response() != null ? record.response().status() : 0);
  }

  private String below(String target) {
    String[] own = address.target().split("\\?", 2);
    return (target.equals("/") ? own[0] : own[0].replaceFirst("/+$", "") + target)
        + (own.length < 2 ? "" : (target.contains("?") ? "&" : "?") + own[1]);
  }

  private static Headers endToEnd(Headers headers) {
    Set<String> options = HttpSyntax.connectionOptions(headers);
    return Headers.of(
        headers.asList().stream()
            .filter(
                header ->
                    !HttpSyntax.isHopByHop(header, options)
                        && !header.is("Content-Length")
                        && !header.is("Expect"))
            .toList());
  }

  private static Headers describing(HttpRequestRecord record, Payload body) {
    String type = record.headers().first("Content-Type");
    Headers headers =
        Headers.of(
            "Content-Type",
            type != null
                ? type
                : Link.Message.of(record, body).isText()
                    ? "text/plain; charset=utf-8"
                    : "application/octet-stream");
    String topic = Messages.topicOf(record);
    return topic == null ? headers : headers.plus("X-HRRS-Topic", HttpSyntax.headerOctets(topic));
  }

  @Override
  protected void send(List<Item<Request>> items) throws IOException {
    for (Item<Request> item : items) {
      Request request = item.value();
      int status =
          calls
              .call(
                  patience.plusSeconds(1),
                  () -> {
                    HttpCall call = new HttpCall(request.head(), request.body(), patience);
                    client.open(HttpVersion.ANY, call);
                    return call.response;
                  })
              .status();
      if (status / 100 == 2 || status == request.recordedStatus()) {
        item.acknowledge();
      } else if (TRANSIENT.contains(status)) {
        throw new Retries.TransientException("it answered " + status, null);
      } else {
        item.refuse("it answered " + status);
      }
    }
  }

  @Override
  protected void disconnect() {
    calls.close();
  }
}
