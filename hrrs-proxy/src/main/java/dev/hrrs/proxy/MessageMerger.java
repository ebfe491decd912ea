package dev.hrrs.proxy;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.Payload;
import dev.hrrs.api.RecordedResponse;
import dev.hrrs.diff.CallComparer;
import dev.hrrs.net.spi.Loop;
import dev.hrrs.net.spi.message.HeldDialogue;
import dev.hrrs.streams.spi.Messages;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Runs the requests of several instances' connections once. Each connection has its own to the
 * target, where it has logged in and set itself up. A request runs on one of those, and its callers
 * then stay together for as long as a transaction lasts. All are on one loop.
 */
final class MessageMerger implements HeldConnection.Handler {

  /** The callers who are in one transaction, on the connection of their host. */
  private static final class Party {
    final HeldConnection host;
    final Set<HeldConnection> members = new HashSet<>();
    final Queue<Runnable> waiting = new ArrayDeque<>();
    volatile int size;

    Party(HeldConnection host) {
      this.host = host;
    }
  }

  record MessageCall(HeldConnection client, HttpRequestRecord record, Object scope, int callers)
      implements CallMatcher.Caller {
    @Override
    public Loop loop() {
      return client.loop();
    }

    @Override
    public String place() {
      return isScopeClosed() ? "" : record.group();
    }

    @Override
    public int expected() {
      return scope instanceof Party party ? party.size : callers;
    }

    @Override
    public boolean isScopeClosed() {
      return scope instanceof Party;
    }

    @Override
    public boolean hasSideEffect() {
      return !isScopeClosed();
    }

    @Override
    public boolean isFromSameInstance(CallMatcher.Caller other) {
      return other instanceof MessageCall call && call.client.equals(client);
    }
  }

  /** The request that ran, with its response, and those who go on together. */
  record Outcome(HttpRequestRecord exchange, @Nullable Party party) {}

  final CallMatcher<MessageCall, Outcome> matcher;
  private final int callers;
  private final Map<HeldConnection, Party> parties = new HashMap<>();
  private volatile boolean used;

  MessageMerger(CallComparer judge, int callers, Duration patience, boolean enforce) {
    this.callers = callers;
    matcher = new CallMatcher<>(judge, patience, enforce, this::send);
  }

  boolean isUsed() {
    return used;
  }

  @Override
  public void handle(HeldConnection client, HttpRequestRecord request) {
    used = true;
    Party party = parties.get(client);
    HeldDialogue.Sharing sharing = client.dialogue.sharingOf(request);
    Consumer<@Nullable RecordedResponse> own =
        response -> {
          if (response == null) {
            client.refuse(request, "the target did not answer");
          } else {
            client.deliver(client.settle(request, response));
            client.resume();
          }
        };
    if (Messages.isPush(request)) {
      own.accept(Messages.NO_ANSWER.withPayload(request.payload()));
    } else if (party != null && !party.members.contains(client)) {
      client.refuse(request, "the other callers had gone on without it");
    } else if (party == null && sharing != HeldDialogue.Sharing.SHARED) {
      client.run(request, own);
    } else if (party != null && sharing == HeldDialogue.Sharing.DESCRIBES) {
      run(party, request, own);
    } else {
      matcher.submit(
          new MessageCall(
              client, request, party != null ? party : client.dialogue.scope(), callers),
          outcome -> answer(client, request, outcome.orElse(null)));
    }
  }

  private static void run(
      Party party, HttpRequestRecord request, Consumer<@Nullable RecordedResponse> done) {
    Consumer<@Nullable RecordedResponse> next =
        response -> {
          party.waiting.remove();
          Runnable following = party.waiting.peek();
          done.accept(response);
          if (following != null) {
            following.run();
          }
        };
    party.waiting.add(
        () -> {
          if (party.host.isOver()) {
            next.accept(null);
          } else {
            party.host.run(request, next);
          }
        });
    if (party.waiting.size() == 1) {
      party.waiting.element().run();
    }
  }

  private void send(List<MessageCall> calls, Consumer<@Nullable Outcome> answer) {
    MessageCall first = calls.get(0);
    // The oldest, so that the same callers meet on the same connection again, where their temporary
    // tables are.

    Party party =
        first.scope() instanceof Party known
            ? known
            : new Party(
                calls.stream()
                    .filter(call -> !call.client().isOver())
                    .min(Comparator.comparingLong(call -> call.client().openedNanos))
                    .orElse(first)
                    .client());
    if (first.isScopeClosed() && !party.members.contains(first.client())) {
      answer.accept(null);
      return;
    }
    party.members.clear();
    calls.stream()
        .map(MessageCall::client)
        .filter(client -> !client.isOver())
        .forEach(party.members::add);
    party.size = calls.size();
    party.members.forEach(client -> parties.put(client, party));
    run(
        party,
        first.record(),
        response ->
            answer.accept(
                response == null
                    ? null
                    : new Outcome(
                        first.record().toBuilder().response(response).build(),
                        party.host.dialogue.binds(response) ? party : null)));
  }

  private void answer(HeldConnection client, HttpRequestRecord request, @Nullable Outcome outcome) {
    RecordedResponse response =
        outcome == null || client.isOver()
            ? null
            : client.dialogue.adapt(request, outcome.exchange());
    if (outcome == null || response == null) {
      client.refuse(request, "the instances did not ask alike, or got no answer");
      return;
    }
    Party party = outcome.party();
    if (!client.dialogue.readsOtherRows(request, outcome.exchange())) {
      finish(client, request, response, party);
    } else if (party != null) {
      run(party, request, own -> finish(client, request, own, party));
    } else {
      client.run(request, own -> finish(client, request, own, null));
    }
  }

  private void finish(
      HeldConnection client,
      HttpRequestRecord request,
      @Nullable RecordedResponse response,
      @Nullable Party party) {
    if (response == null) {
      client.refuse(request, "the target did not answer");
      return;
    }
    client.deliver(client.settle(request, response));
    if (party != null) {
      parties.put(client, party);
      client.resume();
    } else {
      parties.remove(client);
      client.dialogue.parted(client::resume);
    }
  }

  @Override
  public void spread(HeldConnection client, @Nullable Payload push) {
    Party party = parties.get(client);
    if (party != null && party.host.equals(client)) {
      List.copyOf(party.members).stream()
          .filter(member -> !member.equals(client))
          .forEach(member -> member.relay(push));
    }
  }

  @Override
  public void left(HeldConnection client) {
    Party party = parties.remove(client);
    // The size stays, so that its absence is a finding if the others go on.
    if (party != null) {
      party.members.remove(client);
    }
    if (party != null && party.host.equals(client)) {
      List.copyOf(party.members).forEach(member -> member.relay(null));
    }
  }
}
