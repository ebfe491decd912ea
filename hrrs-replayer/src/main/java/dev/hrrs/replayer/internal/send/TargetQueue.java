package dev.hrrs.replayer.internal.send;

import dev.hrrs.api.spi.Text;
import dev.hrrs.net.spi.Loop;
import dev.hrrs.net.spi.TargetUrl;
import dev.hrrs.net.spi.http.ConnectionPool;
import dev.hrrs.net.spi.http.HttpVersion;
import dev.hrrs.net.spi.http.KeptBody;
import dev.hrrs.net.spi.http.Origin;
import dev.hrrs.net.spi.message.MessageProtocol;
import dev.hrrs.net.spi.message.MessageSession;
import dev.hrrs.replayer.HttpVersions;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/**
 * The slots of one target, and the calls that wait for one. A slot that finishes takes the next
 * call itself, so a busy target never changes threads.
 */
final class TargetQueue {

  private final CallSender sender;
  private final TargetUrl target;
  private final HostRewrite hostRewrite;
  private final ClientSettings settings;
  private final long timeoutNanos;
  private final List<Loop> loops;
  private final List<ConnectionPool.Client> connections = new ArrayList<>();
  private final ArrayDeque<CallSlot> free = new ArrayDeque<>();
  private final ArrayDeque<Call> waiting = new ArrayDeque<>();

  /** Calls that their session held back go ahead of the later ones that came meanwhile. */
  private final PriorityQueue<Call> overtaken =
      new PriorityQueue<>(Comparator.comparingLong(call -> call.position().sequence()));

  /** Slots that are about to be free, and make a new one needless. */
  private final AtomicInteger finishing = new AtomicInteger();

  private int slots;
  private final Origin origin;
  private int messageConnections;

  TargetQueue(CallSender sender, TargetUrl target, ClientSettings settings, List<Loop> loops)
      throws IOException {
    this.sender = sender;
    this.target = target;
    this.settings = settings;
    this.loops = loops;
    this.hostRewrite = new HostRewrite(target, settings);
    this.timeoutNanos = settings.timeout().toNanos();
    origin = new Origin(target, settings.route());
    try {
      origin.addresses().resolve();
    } catch (IOException unknown) {
      throw new IOException(
          (settings.via() == null ? "the target's host " : "the proxy's host ")
              + Text.quote(origin.firstHop().host())
              + " is unknown; check its spelling",
          unknown);
    }
    for (Loop loop : loops) {
      connections.add(
          new ConnectionPool(origin, loop, Integer.MAX_VALUE)
              .newClient(settings.connections() / loops.size()));
    }
  }

  TargetUrl target() {
    return target;
  }

  HostRewrite hostRewrite() {
    return hostRewrite;
  }

  OpenStreams streams() {
    return sender.streams();
  }

  ClientSettings settings() {
    return settings;
  }

  long timeoutNanos() {
    return timeoutNanos;
  }

  KeptBody newKeptBody(int limit, long length) {
    return sender.newKeptBody(limit, length);
  }

  Set<LiveConnection> connections() {
    return sender.connections;
  }

  AtomicInteger messagesInFlight() {
    return sender.messagesInFlight;
  }

  /** Returns false for a target of HTTP, which can be connected to ahead. */
  boolean warmUpForMessages() {
    MessageProtocol protocol = MessageProtocol.of(target);
    if (protocol != null) {
      LoopbackWarmUp.run(loops.get(0));
      protocol.warmUp(origin);
    }
    return protocol != null;
  }

  /** For the feeder. */
  LiveConnection newConnection(boolean compared) {
    Loop loop = loops.get(messageConnections++ % loops.size());
    MessageProtocol protocol = MessageProtocol.of(target);
    return protocol == null
        ? new SocketConnection(this, loop)
        : new SessionConnection(
            this,
            loop,
            messageConnections,
            protocol.newSession(
                origin,
                loop,
                new MessageSession.Settings(
                    settings.framing(), compared, () -> newKeptBody(Integer.MAX_VALUE, -1))));
  }

  HttpVersion versionFor(WireRequest request) {
    if (request.isUpgrade()) {
      return HttpVersion.HTTP_1;
    }
    return settings.versions() == HttpVersions.HTTP_2 || request.isGrpc()
        ? HttpVersion.HTTP_2
        : settings.versions() == HttpVersions.NEGOTIATE ? HttpVersion.ANY : HttpVersion.HTTP_1;
  }

  /** Opens the connection with this number, from 0, and returns whether another is of use. */
  boolean openAhead(int number, WireRequest first) {
    int index = number % loops.size();
    return EarlyConnection.open(
            loops.get(index), connections.get(index), versionFor(first), first.head())
        || number + 1 < loops.size();
  }

  void send(Call call) {
    boolean mayStart;
    synchronized (this) {
      (waiting.isEmpty() || waiting.getLast().position().sequence() <= call.position().sequence()
              ? waiting
              : overtaken)
          .add(call);
      mayStart = hasSlot();
    }
    if (mayStart) {
      startWaiting(null);
    }
  }

  private boolean hasSlot() {
    return !free.isEmpty() || (slots < settings.connections() && finishing.get() == 0);
  }

  /** {@code freed} has just finished its call. */
  void startWaiting(@Nullable CallSlot freed) {
    CallSlot returning = freed;
    for (boolean more = true; more; returning = null) {
      Call next;
      CallSlot slot;
      int inFlight;
      synchronized (this) {
        if (returning != null) {
          finishing.decrementAndGet();
          free.push(returning);
        }
        Queue<Call> queue = nextInLine();
        if (queue.isEmpty() || !hasSlot() || !sender.mayStart(queue.element())) {
          return;
        }
        next = queue.remove();
        slot = free.isEmpty() ? addSlot() : free.pop();
        inFlight = slots - free.size() - finishing.get();
        more = hasSlot() && !nextInLine().isEmpty();
      }
      slot.start(next, inFlight);
    }
  }

  private Queue<Call> nextInLine() {
    return overtaken.isEmpty()
            || (!waiting.isEmpty()
                && waiting.element().position().sequence()
                    < overtaken.element().position().sequence())
        ? waiting
        : overtaken;
  }

  private CallSlot addSlot() {
    int index = slots++ % loops.size();
    return new CallSlot(this, slots, loops.get(index), connections.get(index));
  }

  void finished(CallSlot slot, Call call) {
    finishing.incrementAndGet();
    try {
      call.finish();
    } catch (RuntimeException | Error ourFault) {
      sender.engineFailed(ourFault);
    }
    startWaiting(slot);
  }

  synchronized void withdrawWaiting(List<Call> into) {
    into.addAll(waiting);
    into.addAll(overtaken);
    waiting.clear();
    overtaken.clear();
  }
}
