package dev.hrrs.recorder.spi;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.hrrs.api.Direction;
import dev.hrrs.api.Headers;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.HttpRequestRecordReader;
import dev.hrrs.api.Payload;
import dev.hrrs.api.RecordedResponse;
import dev.hrrs.api.spi.Text;
import dev.hrrs.records.Records;
import dev.hrrs.rules.PathTemplates;
import dev.hrrs.streams.spi.StubHeaders;
import dev.hrrs.stub.spi.StubAnswer;
import dev.hrrs.stub.spi.Stubs;
import java.io.IOException;
import java.net.URI;
import java.time.Instant;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Records the calls that an application makes, or answers them from a recording. An adapter for an
 * HTTP client asks this before each call.
 */
public final class OutgoingCalls {
  static final OutgoingCalls NONE = new OutgoingCalls(new RecorderSettings(Map.of()));

  private static final Logger LOG = LoggerFactory.getLogger(Recorder.LOGGER);
  private static final int NAMED_PROBLEMS = 1000;

  /** For a client that knows of no application, on a thread that serves no request. */
  private static volatile OutgoingCalls latest = NONE;

  private record Running(Recorder recorder, RecordingSwitch power, RecorderCounters counters) {}

  private final RecorderSettings settings;
  private final @Nullable Stubs stubs;
  private final RequestIds ids = new RequestIds();
  private final AtomicBoolean unclaimed = new AtomicBoolean();
  private final AtomicLong problems = new AtomicLong();
  private volatile @Nullable Running running;

  /** Reads the stubs' recording now. */
  public OutgoingCalls(RecorderSettings settings) {
    this.settings = settings;
    String location = settings.stubs();
    stubs = location == null ? null : load(location);
    if (isActive()) {
      makeLatest(this);
    }
  }

  /**
   * Turns stubs on before any recorder exists. The next recorder with such settings takes these
   * over.
   */
  public static OutgoingCalls ahead(RecorderSettings settings) {
    OutgoingCalls calls = new OutgoingCalls(settings);
    calls.unclaimed.set(true);
    return calls;
  }

  static OutgoingCalls forRecorder(RecorderSettings settings) {
    OutgoingCalls early = latest;
    return early.isFor(settings) && early.unclaimed.getAndSet(false)
        ? early
        : new OutgoingCalls(settings);
  }

  private static void makeLatest(OutgoingCalls calls) {
    latest = calls;
  }

  private Stubs load(String location) {
    try (HttpRequestRecordReader records = Records.read(location)) {
      Stubs loaded =
          Stubs.load(
              records,
              false,
              problem -> {
                if (problems.incrementAndGet() <= NAMED_PROBLEMS) {
                  LOG.warn("hrrs: {}", problem);
                }
              });
      LOG.warn(
          "hrrs: stubs are on: outgoing calls are answered from {} recorded ones, and reach no"
              + " service",
          loaded.loaded().delivered());
      return loaded;
    } catch (IOException unreadable) {
      throw RecorderSettings.invalid("stubs", Text.cause(unreadable));
    }
  }

  public static OutgoingCalls of(@Nullable CallScope scope) {
    return scope == null ? latest : scope.calls;
  }

  boolean isFor(RecorderSettings other) {
    return settings.outgoing() == other.outgoing()
        && Objects.equals(settings.stubs(), other.stubs())
        && settings.passThrough().equals(other.passThrough());
  }

  void attach(Recorder recorder, RecordingSwitch power, RecorderCounters counters) {
    running = isActive() ? new Running(recorder, power, counters) : null;
  }

  /** Stubs go on answering, since an application may call out as it ends. */
  void detach() {
    running = null;
    if (stubs == null && equals(latest)) {
      makeLatest(NONE);
    }
  }

  public boolean isActive() {
    return settings.outgoing() || stubs != null;
  }

  public @Nullable Stubs stubs() {
    return stubs;
  }

  /**
   * For a request that comes in, with the value of its {@link StubHeaders#RECORD}. Without stubs,
   * that means nothing.
   */
  public CallScope newScope(@Nullable String sending) {
    return new CallScope(this, stubs == null || sending == null ? null : stubs.session(sending));
  }

  /** The answer to a request with {@link StubHeaders#REPORT}. It may wait a few seconds. */
  public ControlEndpoint.Reply report(String sending) {
    try {
      return ControlEndpoint.Reply.of(
              200, "application/json", requireNonNull(stubs).session(sending).report().toJson())
          .with(StubHeaders.REPORT, "1");
    } catch (InterruptedException ending) {
      Thread.currentThread().interrupt();
      return ControlEndpoint.Reply.text(503, "The application is ending.");
    }
  }

  /** Whether a call to this address must not be sent, and is to be given to {@link #answer}. */
  public boolean isStubbed(URI url) {
    if (stubs == null) {
      return false;
    }
    String authority = authorityOf(url).toLowerCase(Locale.ROOT);
    String host = authority.replaceFirst(":\\d+$", "");
    return settings.passThrough().stream()
        .noneMatch(
            allowed ->
                allowed.equals(host)
                    || allowed.equals(
                        host.equals(authority)
                            ? host + ("https".equalsIgnoreCase(url.getScheme()) ? ":443" : ":80")
                            : authority));
  }

  /** Throws what the recorded call failed with. */
  public RecordedResponse answer(
      @Nullable CallScope scope, String method, URI url, Headers headers, byte[] body)
      throws IOException {
    StubAnswer answer = lookUp(scope, method, url, headers, body);
    IOException failure = answer.failure();
    if (failure != null) {
      throw failure;
    }
    return answer.response();
  }

  public StubAnswer lookUp(
      @Nullable CallScope scope, String method, URI url, Headers headers, byte[] body) {
    return requireNonNull(stubs)
        .answer(
            describe(method, url)
                .id("")
                .timestamp(Instant.EPOCH)
                .headers(headers.with("Host", authorityOf(url)))
                .payload(Payload.adopt(body))
                .build(),
            true,
            scope == null ? null : scope.session);
  }

  static String authorityOf(URI url) {
    return requireNonNullElse(url.getRawAuthority(), "").replaceFirst(".*@", "");
  }

  private static HttpRequestRecord.Builder describe(String method, URI url) {
    String path = url.getRawPath() == null || url.getRawPath().isEmpty() ? "/" : url.getRawPath();
    return HttpRequestRecord.builder()
        .method(method)
        .uri(url.getRawQuery() == null ? path : path + "?" + url.getRawQuery())
        .scheme(url.getScheme())
        .direction(Direction.OUTGOING)
        .group(authorityOf(url) + PathTemplates.of(path));
  }

  /** Null unless the call is to be recorded. It never throws. */
  public @Nullable OutgoingCall begin(@Nullable CallScope scope, String method, URI url) {
    Running now = running;
    if (now == null || !settings.outgoing()) {
      return null;
    }
    try {
      RecordingSwitch.Recording recording = now.power().current();
      if (scope != null
          ? scope.recordId() == null
          : recording == null || !settings.selection().samples(recording.sample())) {
        return null;
      }
      return new OutgoingCall(
          new ExchangeParts(
              describe(method, url).id(ids.next()).parent(scope == null ? null : scope.recordId()),
              now.recorder().memory(),
              settings),
          authorityOf(url),
          scope == null ? call -> settle(call, true) : scope::callEnded);
    } catch (RuntimeException | OutOfMemoryError failure) {
      now.counters().countLost(RecorderCounters.Loss.INTERNAL, 1, failure);
      return null;
    }
  }

  void settle(ExchangeParts call, boolean keeps) {
    Running now = running;
    if (now != null && keeps && !call.ranOutOfMemory()) {
      now.recorder().submit(call, false);
      return;
    }
    call.release();
    countDropped(1, keeps);
  }

  /** Those that were {@code wanted} found no room. */
  void countDropped(long count, boolean wanted) {
    Running now = running;
    for (long i = 0; now != null && i < count; i++) {
      if (wanted) {
        now.counters().countLost(RecorderCounters.Loss.MEMORY, 1, null);
      } else {
        now.counters().countFiltered();
      }
    }
  }
}
