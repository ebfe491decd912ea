package dev.hrrs.proxy;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.spi.HttpSyntax;
import dev.hrrs.diff.CallComparer;
import dev.hrrs.diff.DiffSummary;
import dev.hrrs.http.spi.HttpMessage;
import dev.hrrs.net.spi.Loop;
import dev.hrrs.net.spi.http.StreamListener;
import dev.hrrs.net.spi.message.ProxyEntry;
import java.time.Duration;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Sends the call that several instances make once, and gives each of them the answer. */
final class MergingMode implements ProxyMode {
  private record HttpCall(
      HeldExchange exchange, HttpMessage request, HttpRequestRecord record, int expected)
      implements CallMatcher.Caller {
    @Override
    public Loop loop() {
      return exchange.connection.loop();
    }

    @Override
    public Object scope() {
      return "";
    }

    @Override
    public String place() {
      return request.head().method() + " " + HttpSyntax.path(request.head().target());
    }

    @Override
    public boolean hasSideEffect() {
      return !TargetCall.isRepeatable(request.head());
    }
  }

  private final int callers;
  private final CallMatcher<HttpCall, HttpMessage> requests;
  private final MessageMerger messages;

  /** A proxy has one protocol, so only one of the two uses the judge. */
  MergingMode(CallComparer judge, int callers, Duration patience, boolean enforce) {
    this.callers = callers;
    requests = new CallMatcher<>(judge, patience, enforce, MergingMode::send);
    messages = new MessageMerger(judge, callers, patience, enforce);
  }

  @Override
  public StreamListener serve(ClientConnection client, IncomingRequest request) {
    return new HeldExchange(client, request) {
      @Override
      void judge(HttpMessage whole) {
        requests.submit(
            new HttpCall(this, whole, connection.toRecord(incoming, whole, null, 0), callers),
            given -> answer(whole, given.orElseGet(connection::denial)));
      }
    };
  }

  private static void send(List<HttpCall> calls, Consumer<@Nullable HttpMessage> answer) {
    HeldExchange first = calls.get(0).exchange();
    new WholeCall(
            first.connection,
            first.incoming,
            calls.get(0).request(),
            response -> answer.accept(response.payload().isComplete() ? response : null),
            failure -> answer.accept(first.connection.gatewayError(failure)))
        .open();
  }

  @Override
  public void serve(MessageClient client, ProxyEntry.Passage passage) {
    client.connection.speak(new HeldConnection(client, passage, messages));
  }

  @Override
  public DiffSummary soFar() {
    return messages.isUsed() ? messages.matcher.summarize() : requests.summarize();
  }

  @Override
  public DiffSummary finish() {
    requests.stop();
    messages.matcher.stop();
    return soFar();
  }
}
