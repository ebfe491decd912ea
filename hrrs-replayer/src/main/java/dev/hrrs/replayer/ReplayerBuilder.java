package dev.hrrs.replayer;

import dev.hrrs.api.Headers;
import dev.hrrs.api.HttpRequestRecordWriter;
import dev.hrrs.api.SkipHandler;
import dev.hrrs.api.spi.HttpSyntax;
import dev.hrrs.api.spi.Text;
import dev.hrrs.net.spi.TargetUrl;
import dev.hrrs.net.spi.message.Framing;
import dev.hrrs.replayer.internal.ReplayPlan;
import dev.hrrs.replayer.internal.schedule.LoadProfile;
import dev.hrrs.replayer.internal.schedule.Pace;
import dev.hrrs.replayer.internal.send.ClientSettings;
import dev.hrrs.replayer.internal.session.ExtractionRule;
import dev.hrrs.replayer.internal.session.SessionSettings;
import dev.hrrs.replayer.spi.SampleStatistics;
import dev.hrrs.replayer.spi.Shard;
import dev.hrrs.rules.SessionKey;
import dev.hrrs.streams.spi.TimeOrderedReader;
import java.net.InetAddress;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;

/**
 * Sets up a {@link Replayer}. By default each record is sent once, at the recorded pace, with no
 * ramp and no redirects, over up to 256 connections, with a timeout of 10 seconds.
 */
public final class ReplayerBuilder {
  private static final int MAX_CONNECTIONS = 60_000;
  private static final int MAX_COPIES = 10_000;

  private final List<TargetUrl> targets = new ArrayList<>();
  private final List<SampleListener> listeners = new ArrayList<>();
  private Pace pace = new Pace.Recorded(1);
  private Duration ramp = Duration.ZERO;
  private @Nullable Duration duration;
  private @Nullable Duration maxWait;
  private boolean loop;
  private int connections = 256;
  private Duration timeout = Duration.ofSeconds(10);
  private Redirects redirects = Redirects.NONE;
  private int maxRedirects = 10;
  private @Nullable InetAddress localAddress;
  private @Nullable TargetUrl via;
  private @Nullable Framing framing;
  private boolean originalHost;
  private boolean hostOnly;
  private HttpVersions versions = HttpVersions.NEGOTIATE;
  private @Nullable SSLContext tls;
  private boolean correlate = true;
  private @Nullable SessionKey sessionKey;
  private boolean sendUnresolved;
  private final List<ExtractionRule> extractions = new ArrayList<>();
  private final Map<String, String> fields = new LinkedHashMap<>();
  private @Nullable Accounts accounts;
  private boolean quoteAnswers = true;
  private Headers headers = Headers.EMPTY;
  private int copies = 1;
  private boolean split;
  private Shard shard = Shard.ALL;
  private @Nullable Instant startAt;
  private ReplayPlan.@Nullable Answers answers;
  private @Nullable ConnectionListener own;
  private @Nullable Interceptor interceptor;
  private ReplayPlan.@Nullable Stubbing stubbing;
  private @Nullable HttpRequestRecordWriter output;
  private int maxPayloadBytes = 10 << 20;
  private ReplayPlan.Window window =
      new ReplayPlan.Window(TimeOrderedReader.DEFAULT_SPAN, TimeOrderedReader.DEFAULT_BYTES);
  private int maxGroups = SampleStatistics.DEFAULT_MAX_GROUPS;
  private SkipHandler skipHandler = SkipHandler.WARN;

  ReplayerBuilder() {}

  /** Adds a target. Its scheme picks the protocol, which must be the same for all. */
  public ReplayerBuilder target(String url) {
    targets.add(TargetUrl.parse(url));
    TargetUrl.requireOneProtocol(targets);
    return this;
  }

  /** Keeps the recorded pace, this many times as fast. */
  public ReplayerBuilder speed(double factor) {
    pace = new Pace.Recorded(positive(factor, "speed"));
    return this;
  }

  /** Sends as fast as the target answers. There is no schedule, so latency is service time. */
  public ReplayerBuilder maxSpeed() {
    pace = new Pace.Unlimited();
    return this;
  }

  /** Schedules this many requests a second, whatever the target does. */
  public ReplayerBuilder rate(double perSecond) {
    pace = new Pace.Fixed(positive(perSecond, "rate"));
    return this;
  }

  /** Sends at most this many requests a second, and never catches up after a stall. */
  public ReplayerBuilder maxRate(double perSecond) {
    pace = new Pace.Capped(positive(perSecond, "rate"));
    return this;
  }

  /** Raises the pace evenly from nothing over this time. */
  public ReplayerBuilder ramp(Duration ramp) {
    this.ramp = notNegative(ramp, "ramp");
    return this;
  }

  /** Stops sending after this time. */
  public ReplayerBuilder duration(Duration duration) {
    this.duration = positive(duration, "duration");
    return this;
  }

  /** Starts the input again when it ends. */
  public ReplayerBuilder loop(boolean loop) {
    this.loop = loop;
    return this;
  }

  /** Shortens the idle gaps of the recorded pace to this. */
  public ReplayerBuilder maxWait(Duration maxWait) {
    this.maxWait = notNegative(maxWait, "max-wait");
    return this;
  }

  /** The most requests in flight to each target. */
  public ReplayerBuilder connections(int connections) {
    if (connections < 1 || connections > MAX_CONNECTIONS) {
      throw new IllegalArgumentException(
          "connections must be from 1 to " + MAX_CONNECTIONS + ", not " + connections);
    }
    this.connections = connections;
    return this;
  }

  /** The most that a request may take, from connecting to the last byte of its response. */
  public ReplayerBuilder timeout(Duration timeout) {
    this.timeout = positive(timeout, "timeout");
    return this;
  }

  public ReplayerBuilder redirects(Redirects redirects) {
    this.redirects = redirects;
    return this;
  }

  /** The most redirects that one request follows; 10 by default. */
  public ReplayerBuilder maxRedirects(int hops) {
    if (hops < 0) {
      throw new IllegalArgumentException("the number of redirects cannot be negative");
    }
    maxRedirects = hops;
    return this;
  }

  /** The address on this machine that connections come from. */
  public ReplayerBuilder localAddress(InetAddress localAddress) {
    this.localAddress = localAddress;
    return this;
  }

  /** Sends through the HTTP proxy at {@code http://[user:password@]host:port}. */
  public ReplayerBuilder via(String proxyUrl) {
    via = TargetUrl.parseProxy(proxyUrl);
    return this;
  }

  /** Sends the recorded {@code Host} and not the target's. */
  public ReplayerBuilder originalHost(boolean originalHost) {
    this.originalHost = originalHost;
    return this;
  }

  /** Leaves {@code Origin}, {@code Referer} and the forwarded host as they were recorded. */
  public ReplayerBuilder hostOnly(boolean hostOnly) {
    this.hostOnly = hostOnly;
    return this;
  }

  /** Gives every request this header as it is, even a {@code Host} or an {@code Origin}. */
  public ReplayerBuilder setHeader(String name, String value) {
    if (!HttpSyntax.isToken(name) || value.chars().anyMatch(c -> c < ' ' && c != '\t')) {
      throw new IllegalArgumentException(
          "the header " + Text.quote(name) + " has an invalid name, or a line break in its value");
    }
    headers = headers.with(name, value);
    return this;
  }

  /**
   * Where the answers of a {@code raw-tcp://} target end, such as {@code line}. By default the
   * records tell.
   */
  public ReplayerBuilder framing(String framing) {
    this.framing = Framing.parse(framing);
    return this;
  }

  public ReplayerBuilder httpVersions(HttpVersions versions) {
    this.versions = versions;
    return this;
  }

  /**
   * Whom to trust and what certificate to show, such as from {@link dev.hrrs.http.Tls}. By default
   * the JVM's settings apply.
   */
  public ReplayerBuilder tls(SSLContext tls) {
    this.tls = tls;
    return this;
  }

  /**
   * Whether recorded cookies, tokens and ids are replaced by those that the target issues; on by
   * default.
   */
  public ReplayerBuilder correlate(boolean correlate) {
    this.correlate = correlate;
    return this;
  }

  /**
   * Whether a write goes with a recorded id that has no match on the target, where it may be
   * someone else's. By default it is skipped.
   */
  public ReplayerBuilder sendUnresolved(boolean sendUnresolved) {
    this.sendUnresolved = sendUnresolved;
    return this;
  }

  /** Names a value in responses by hand, as {@code NAME=regex:RE} or {@code NAME=json:PATH}. */
  public ReplayerBuilder extract(String rule) {
    extractions.add(ExtractionRule.parse(rule));
    return this;
  }

  /** Replaces a field of a query, a form, a multipart body or JSON wherever it is. */
  public ReplayerBuilder setField(String name, String value) {
    if (name.isEmpty()) {
      throw new IllegalArgumentException("a field needs a name");
    }
    fields.put(name, value);
    return this;
  }

  /** Gives each recorded user, and each copy, an account. The run fails if there are too few. */
  public ReplayerBuilder accounts(Accounts accounts) {
    this.accounts = accounts;
    return this;
  }

  /** Whether a {@link Divergence} has the start of the live answer; on by default. */
  public ReplayerBuilder quoteAnswers(boolean quoteAnswers) {
    this.quoteAnswers = quoteAnswers;
    return this;
  }

  /** Names the sessions, which are otherwise found from the values that link requests. */
  public ReplayerBuilder sessionKey(SessionKey sessionKey) {
    this.sessionKey = sessionKey;
    return this;
  }

  /**
   * Sends this many copies of every session, each with values of its own. A rate counts the copies
   * too.
   */
  public ReplayerBuilder multiply(int copies) {
    if (copies < 1 || copies > MAX_COPIES) {
      throw new IllegalArgumentException(
          "multiply must be from 1 to " + MAX_COPIES + ", not " + copies);
    }
    this.copies = copies;
    return this;
  }

  /** Gives each session to one of the targets, and not to all. */
  public ReplayerBuilder split(boolean split) {
    this.split = split;
    return this;
  }

  /**
   * Sends only share {@code number}, from 1, of {@code count}. Replayers with the same input and
   * settings together send each session once, and make the whole load.
   */
  public ReplayerBuilder shard(int number, int count) {
    shard = new Shard(number, count);
    return this;
  }

  /** Starts the timeline at this moment, so that several machines share it. */
  public ReplayerBuilder startAt(Instant time) {
    startAt = time;
    return this;
  }

  public ReplayerBuilder connectionListener(ConnectionListener listener) {
    own = listener;
    return this;
  }

  /**
   * Hears each target's response to each record. The targets are then kept within a few records of
   * each other.
   */
  public ReplayerBuilder answers(AnswerListener answers) {
    this.answers =
        new ReplayPlan.Answers(
            answer ->
                answers.accept(
                    answer.round(), answer.target(), answer.sent(), answer.live(), answer.sample()),
            false);
    return this;
  }

  /**
   * The same, for a listener that compares the answers. With one connection, a write then goes only
   * when all before it has been examined, and is answered before anything after it goes.
   */
  public ReplayerBuilder examiner(AnswerExaminer examiner) {
    this.answers = new ReplayPlan.Answers(examiner, true);
    return this;
  }

  /**
   * Tells the target which record each request is, so that its stubs give it that record's own
   * answers.
   */
  public ReplayerBuilder stubbed() {
    stubbing = new ReplayPlan.Stubbing(null);
    return this;
  }

  /** The same for a target that passes the header on to {@code hrrs stub} at this URL. */
  public ReplayerBuilder stubbed(String stubUrl) {
    stubbing = new ReplayPlan.Stubbing(TargetUrl.parse(stubUrl));
    return this;
  }

  public ReplayerBuilder interceptor(Interceptor interceptor) {
    this.interceptor = interceptor;
    return this;
  }

  /** Writes each request with its live response. The caller closes the writer. */
  public ReplayerBuilder output(HttpRequestRecordWriter output) {
    this.output = output;
    return this;
  }

  /**
   * The most that is kept of a live response, for the output or to learn values from; 10 MiB by
   * default.
   */
  public ReplayerBuilder maxPayloadSize(long bytes) {
    if (bytes < 0 || bytes > 1 << 30) {
      throw new IllegalArgumentException("max-payload-size must be from 0 to 1g");
    }
    maxPayloadBytes = (int) bytes;
    return this;
  }

  /** How far out of order records may be and still be sent in order: 60 s or 32 MiB by default. */
  public ReplayerBuilder reorderWindow(Duration span, long bytes) {
    window = new ReplayPlan.Window(notNegative(span, "the window"), bytes);
    return this;
  }

  /** Groups past this many are reported as {@code other}; 1,000 by default. */
  public ReplayerBuilder maxGroups(int maxGroups) {
    this.maxGroups = (int) positive(maxGroups, "max-groups");
    return this;
  }

  public ReplayerBuilder listener(SampleListener listener) {
    listeners.add(listener);
    return this;
  }

  /** Hears of the records that cannot be sent. By default each is logged as a warning. */
  public ReplayerBuilder skipHandler(SkipHandler skipHandler) {
    this.skipHandler = skipHandler;
    return this;
  }

  public Replayer build() {
    if (maxWait != null && !(pace instanceof Pace.Recorded)) {
      throw new IllegalArgumentException(
          "max-wait shortens gaps of the recorded pace, and this replay has another pace");
    }
    if (!ramp.isZero() && pace instanceof Pace.Unlimited) {
      throw new IllegalArgumentException(
          "a ramp needs a pace to rise to, and maximum speed has none");
    }
    if (!correlate && !extractions.isEmpty()) {
      throw new IllegalArgumentException(
          "extract names values to correlate, and correlation is off");
    }
    if (split && targets.size() < 2) {
      throw new IllegalArgumentException(
          "split shares the sessions between targets, and there is only one");
    }
    return new Replayer(
        new ReplayPlan(
            List.copyOf(targets),
            new LoadProfile(pace, ramp, duration, maxWait, loop, startAt),
            new ClientSettings(
                connections,
                timeout,
                redirects,
                maxRedirects,
                localAddress,
                originalHost,
                hostOnly,
                headers,
                versions,
                tls,
                maxPayloadBytes,
                via,
                own,
                framing),
            new SessionSettings(
                correlate,
                sessionKey,
                copies,
                split,
                shard,
                pace instanceof Pace.Recorded || pace instanceof Pace.Fixed,
                sendUnresolved,
                List.copyOf(extractions),
                Map.copyOf(fields),
                accounts,
                quoteAnswers),
            stubbing,
            interceptor,
            answers,
            output,
            window,
            maxGroups,
            List.copyOf(listeners),
            skipHandler));
  }

  private static double positive(double value, String name) {
    if (!Double.isFinite(value) || value <= 0) {
      throw new IllegalArgumentException(name + " must be above 0, not " + value);
    }
    return value;
  }

  private static Duration positive(Duration value, String name) {
    if (notNegative(value, name).isZero()) {
      throw new IllegalArgumentException(name + " must be longer than 0");
    }
    return value;
  }

  private static Duration notNegative(Duration value, String name) {
    if (value.isNegative()) {
      throw new IllegalArgumentException(name + " cannot be negative");
    }
    return value;
  }
}
