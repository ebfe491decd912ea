package dev.hrrs.cli.internal.options;

import dev.hrrs.replayer.Redirects;
import java.time.Duration;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The replayer flags of the original HRRS. Their defaults apply only with {@code --targetHost}. */
public final class OriginalFlags {
  static final int THREAD_COUNT = 2;
  static final double MAX_RATE = 1;
  static final Duration RAMP = Duration.ofSeconds(1);
  static final Duration TOTAL_DURATION = Duration.ofSeconds(10);

  @Option(
      names = {"-th", "--targetHost"},
      paramLabel = "HOST",
      description = "The target's host. The recorded Host header is kept.")
  @Nullable String host;

  @Option(
      names = {"-tp", "--targetPort"},
      paramLabel = "PORT",
      converter = FlagValues.Count.class,
      description = "The target's port.")
  @Nullable Integer port;

  @Option(
      names = {"-n", "--threadCount"},
      paramLabel = "N",
      converter = FlagValues.Count.class,
      description = "Requests in flight (2).")
  @Nullable Integer threadCount;

  @Option(
      names = {"-r", "--maxRequestCountPerSecond"},
      paramLabel = "N",
      converter = FlagValues.PositiveNumber.class,
      description = "The most requests a second; may be fractional (1).")
  @Nullable Double maxRate;

  @Option(
      names = {"-d", "--rampUpDurationSeconds"},
      paramLabel = "S",
      converter = FlagValues.Seconds.class,
      description = "Time to reach that rate (1).")
  @Nullable Duration ramp;

  @Option(
      names = {"-D", "--totalDurationSeconds"},
      paramLabel = "S",
      converter = FlagValues.PositiveSeconds.class,
      description = "Time to run; the input repeats until then (10).")
  public @Nullable Duration totalDuration;

  @Option(
      names = {"-1", "--replayOnce"},
      description = "Send the whole input once; -D, if given, may end it sooner.")
  boolean once;

  @Option(
      names = {"-t", "--requestTimeoutSeconds"},
      paramLabel = "S",
      converter = FlagValues.PositiveSeconds.class,
      description = "The most that a request may take (10).")
  @Nullable Duration timeout;

  @Option(
      names = {"-rs", "--redirectStrategy"},
      paramLabel = "NAME",
      description =
          "NONE, DEFAULT (follow GET, HEAD and any 303) or LAX (POST and DELETE too). With"
              + " --targetHost it is DEFAULT, else NONE.")
  @Nullable Redirects redirects;

  public boolean defaultsApply() {
    return host != null;
  }

  String targetUrl() {
    if (host == null || port == null) {
      throw new IllegalArgumentException(
          "give the target with --target URL, or with both --targetHost and --targetPort");
    }
    if (host.contains("/") || host.contains("@") || host.matches("[^:]*:\\d*")) {
      throw new IllegalArgumentException("--targetHost takes only a host; for a URL, use --target");
    }
    if (port > 65_535) {
      throw new IllegalArgumentException("--targetPort must be from 1 to 65535, not " + port);
    }
    return "http://"
        + (host.contains(":") && !host.startsWith("[") ? "[" + host + "]" : host)
        + ":"
        + port;
  }
}
