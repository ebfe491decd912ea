package dev.hrrs.cli.internal.options;

import static java.util.Objects.requireNonNullElse;

import dev.hrrs.api.HttpRequestRecordReader;
import dev.hrrs.cli.internal.process.Console;
import dev.hrrs.pipeline.spi.PipelineInputs;
import dev.hrrs.replayer.ReplayerBuilder;
import dev.hrrs.streams.spi.TimeOrderedReader;
import dev.hrrs.streams.spi.Units;
import java.io.IOException;
import java.time.Duration;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The shape of the load, settled from the new flags and the original's together. */
public final class LoadOptions {
  @Option(
      names = "--speed",
      paramLabel = "X",
      converter = Speed.class,
      description = "The recorded pace times X, such as 2 or 200%%; or max (1).")
  public @Nullable Double speed;

  @Option(
      names = "--rate",
      paramLabel = "N/s",
      converter = Rate.class,
      description = "An even rate instead of the recorded pace, such as 500/s or 30/m.")
  public @Nullable Double rate;

  @Option(
      names = "--ramp",
      paramLabel = "TIME",
      description = "Rise to the full pace over this time.")
  public @Nullable Duration ramp;

  @Option(names = "--duration", paramLabel = "TIME", description = "Stop sending after this time.")
  @Nullable Duration duration;

  @Option(names = "--loop", description = "Start the input again when it ends.")
  public boolean loop;

  @Option(
      names = "--multiply",
      paramLabel = "N",
      converter = FlagValues.Count.class,
      description = "Send N copies of every session. A rate counts the copies too.")
  int copies = 1;

  @Option(names = "--max-wait", paramLabel = "TIME", description = "Shorten idle gaps to this.")
  public @Nullable Duration maxWait;

  @Option(
      names = "--reorder-time",
      paramLabel = "TIME",
      description = "How far out of order records may be (60s).")
  Duration reorderTime = TimeOrderedReader.DEFAULT_SPAN;

  @Option(
      names = "--reorder-size",
      paramLabel = "SIZE",
      converter = FlagValues.Size.class,
      description = "The memory for putting them in order (32m).")
  long reorderSize = TimeOrderedReader.DEFAULT_BYTES;

  public void apply(ReplayerBuilder replayer, OriginalFlags original, boolean inputRepeats) {
    FlagValues.atMostOne(
        "--speed", speed, "--rate", rate, "--maxRequestCountPerSecond", original.maxRate);
    FlagValues.atMostOne("--ramp", ramp, "--rampUpDurationSeconds", original.ramp);
    FlagValues.atMostOne("--duration", duration, "--totalDurationSeconds", original.totalDuration);
    FlagValues.atMostOne("--loop", loop, "--replayOnce", original.once);
    FlagValues.atMostOne(
        "--max-wait",
        maxWait,
        "--rate",
        rate,
        "--maxRequestCountPerSecond",
        original.maxRate,
        "--speed max",
        isMax());
    applyPace(replayer, original);
    Duration end = duration != null ? duration : original.totalDuration;
    if (end != null || (original.defaultsApply() && !original.once)) {
      replayer.duration(requireNonNullElse(end, OriginalFlags.TOTAL_DURATION));
    }
    boolean repeat =
        loop || (!original.once && (original.defaultsApply() || original.totalDuration != null));
    if (loop && !inputRepeats) {
      throw new IllegalArgumentException(
          "--loop needs files or a range of a topic, since this input cannot be read again; save"
              + " the records to a file first");
    }
    if (repeat && !inputRepeats) {
      Console.warn("this input cannot be read again, so it is replayed once");
    }
    replayer.multiply(copies).loop(repeat && inputRepeats).reorderWindow(reorderTime, 0);
  }

  /**
   * Rules and scripts see records in order, and the replayer then has nothing left to hold back.
   */
  public HttpRequestRecordReader inOrder(HttpRequestRecordReader records) throws IOException {
    return TimeOrderedReader.forReplay(records, reorderTime, reorderSize);
  }

  private void applyPace(ReplayerBuilder replayer, OriginalFlags original) {
    Duration givenRamp = ramp != null ? ramp : original.ramp;
    FlagValues.atMostOne(
        ramp != null ? "--ramp" : "--rampUpDurationSeconds",
        givenRamp != null && !givenRamp.isZero(),
        "--speed max",
        isMax());
    if (isMax()) {
      replayer.maxSpeed();
      return;
    }
    replayer.ramp(
        requireNonNullElse(
            givenRamp, original.defaultsApply() ? OriginalFlags.RAMP : Duration.ZERO));
    if (speed != null) {
      replayer.speed(speed);
    } else if (rate != null) {
      replayer.rate(rate);
    } else if (original.maxRate != null || (original.defaultsApply() && maxWait == null)) {
      replayer.maxRate(requireNonNullElse(original.maxRate, OriginalFlags.MAX_RATE));
    }
    if (maxWait != null) {
      replayer.maxWait(maxWait);
    }
  }

  private boolean isMax() {
    return speed != null && speed.isInfinite();
  }

  static final class Speed extends FlagValues.Parsed<Double> {
    Speed() {
      super(Units::speed);
    }
  }

  static final class Rate extends FlagValues.Parsed<Double> {
    Rate() {
      super(
          text ->
              FlagValues.positive(
                      text.replaceFirst("(?<=\\d)/(s|m|min|h)$", ""),
                      "a rate such as 500/s or 30/m")
                  / (text.endsWith("/h") ? 3600 : text.contains("/m") ? 60 : 1));
    }
  }

  /** Whether a signal is the only way for the run to end. */
  public boolean isEndless(InputOptions input, PipelineInputs inputs) throws IOException {
    return duration == null && input.exitAfter == null && (loop || inputs.areEndless());
  }
}
