package dev.hrrs.transport.internal;

import dev.hrrs.api.Header;
import dev.hrrs.api.Headers;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.Payload;
import dev.hrrs.api.RecordRejectedException;
import dev.hrrs.api.RecordedResponse;
import dev.hrrs.api.spi.HttpSyntax;
import dev.hrrs.api.spi.Text;
import dev.hrrs.http.spi.HttpMessage;
import dev.hrrs.http.spi.MessageHead;
import dev.hrrs.net.spi.Loop;
import dev.hrrs.net.spi.http.WholeExchange;
import dev.hrrs.streams.spi.OutgoingBody;
import dev.hrrs.streams.spi.ReplyChannel;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;

/**
 * Answers a request on {@code mirror://} with the record's response, or else with 200 and its body.
 */
final class MirrorReply implements ReplyChannel {
  private final Loop loop;
  private final Consumer<HttpMessage> client;
  private final HttpMessage unanswered;
  private final AtomicBoolean answered = new AtomicBoolean();

  /** The client gets {@code unanswered} if the record is filtered out or skipped. */
  MirrorReply(Loop loop, Consumer<HttpMessage> client, HttpMessage unanswered) {
    this.loop = loop;
    this.client = client;
    this.unanswered = unanswered;
  }

  @Override
  public CompletableFuture<?> reply(HttpRequestRecord record, OutgoingBody bodies)
      throws RecordRejectedException {
    RecordedResponse given = record.response();
    String type = bodies.joinsFields() ? null : record.headers().first("Content-Type");
    RecordedResponse response =
        given != null
            ? given
            : RecordedResponse.of(
                200,
                type == null ? Headers.EMPTY : Headers.of("Content-Type", type),
                Payload.EMPTY);
    Payload body = given != null && !bodies.joinsFields() ? given.payload() : bodies.of(record);
    List<Header> headers = new ArrayList<>();
    for (Header header : response.headers()) {
      if (!HttpSyntax.isToken(header.name())
          || header.value().chars().anyMatch(c -> c == 0 || c == '\r' || c == '\n')) {
        throw refuse(
            "its response's header " + Text.quote(header.name()) + " is not valid in HTTP");
      }
      if (!HttpSyntax.isHopByHop(header, Set.of())) {
        headers.add(new Header(header.name(), HttpSyntax.headerOctets(header.value())));
      }
    }
    if (response.status() < 200 || !body.isComplete()) {
      throw refuse("its response has a status below 200, or its body was cut or removed");
    }
    if (answered.getAndSet(true)) {
      throw new RecordRejectedException("its request has been answered already");
    }
    HttpMessage answer =
        new HttpMessage(
            new MessageHead("", "", response.status(), "HTTP/1.1", Headers.of(headers)),
            body,
            response.trailers());
    return CompletableFuture.runAsync(() -> client.accept(answer), loop);
  }

  private RecordRejectedException refuse(String why) {
    answerOnce(WholeExchange.page(500, "text/plain", "The answer could not be sent.\n"));
    return new RecordRejectedException(why);
  }

  private void answerOnce(HttpMessage answer) {
    if (!answered.getAndSet(true)) {
      loop.execute(() -> client.accept(answer));
    }
  }

  @Override
  public void acknowledge() {
    answerOnce(unanswered);
  }
}
