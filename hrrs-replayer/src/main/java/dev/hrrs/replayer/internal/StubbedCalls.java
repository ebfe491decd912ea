package dev.hrrs.replayer.internal;

import static java.util.Objects.requireNonNullElse;

import dev.hrrs.api.Headers;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.Payload;
import dev.hrrs.api.RecordKind;
import dev.hrrs.api.spi.HttpSyntax;
import dev.hrrs.http.spi.MessageHead;
import dev.hrrs.net.spi.LoopCalls;
import dev.hrrs.net.spi.TargetUrl;
import dev.hrrs.net.spi.http.ConnectionPool;
import dev.hrrs.net.spi.http.HttpCall;
import dev.hrrs.net.spi.http.HttpVersion;
import dev.hrrs.net.spi.http.Origin;
import dev.hrrs.replayer.internal.send.Call;
import dev.hrrs.streams.spi.StubHeaders;
import java.io.Closeable;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Tells the stubs which record each request is, and asks them afterwards which calls it has caused.
 */
final class StubbedCalls implements Closeable {
  private static final Duration PATIENCE = Duration.ofSeconds(15);

  private final LoopCalls calls = new LoopCalls();
  private final List<TargetUrl> asked;
  private final List<ConnectionPool.Client> clients;

  StubbedCalls(ReplayPlan plan, ReplayPlan.Stubbing stubbing) {
    asked =
        plan.targets().stream()
            .map(target -> requireNonNullElse(stubbing.server(), target))
            .toList();
    Origin.Route route =
        new Origin.Route(
            PATIENCE, plan.client().tls(), plan.client().via(), plan.client().localAddress(), null);
    clients =
        asked.stream()
            .map(url -> new ConnectionPool(new Origin(url, route), calls.loop, 1).newClient(1))
            .toList();
  }

  static Consumer<Call> marking(ReplayPlan plan, Consumer<Call> next) {
    String run = Long.toString(ThreadLocalRandom.current().nextLong(1L << 50), 36) + "-";
    AtomicLong sendings = new AtomicLong();
    return plan.stubbing() == null
        ? next
        : call -> {
          HttpRequestRecord request = call.outgoing();
          if (request.kind() == RecordKind.HTTP) {
            call.rewrite(
                request.toBuilder()
                    .headers(
                        request
                            .headers()
                            .with(
                                StubHeaders.RECORD,
                                StubHeaders.value(
                                    call.record().id(), run + sendings.incrementAndGet())))
                    .build());
          }
          next.accept(call);
        };
  }

  /**
   * It asks at the request's own path, which is sure to reach the filter. OPTIONS does nothing to
   * an application without stubs. Null if none answered.
   */
  @Nullable Payload reportOn(Call call) throws IOException {
    String sending = call.outgoing().headers().first(StubHeaders.RECORD);
    if (sending == null) {
      return null;
    }
    TargetUrl url = asked.get(call.position().target());
    Headers headers = Headers.of("Host", url.authority(), StubHeaders.REPORT, sending);
    HttpCall question =
        new HttpCall(
            new MessageHead(
                "OPTIONS",
                url.prefix() + HttpSyntax.path(HttpSyntax.originForm(call.outgoing().uri())),
                0,
                "HTTP/1.1",
                url.authorization() == null
                    ? headers
                    : headers.plus("Authorization", url.authorization())),
            Payload.EMPTY,
            PATIENCE);
    MessageHead answer =
        calls.call(
            PATIENCE,
            () -> {
              clients.get(call.position().target()).open(HttpVersion.ANY, question);
              return question.response;
            });
    return answer.headers().first(StubHeaders.REPORT) == null ? null : question.takeBody();
  }

  @Override
  public void close() {
    calls.close();
  }
}
