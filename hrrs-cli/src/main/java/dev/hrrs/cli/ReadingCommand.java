package dev.hrrs.cli;

import static java.util.Objects.requireNonNull;

import dev.hrrs.api.Skip;
import dev.hrrs.cli.internal.metrics.LiveMetrics;
import dev.hrrs.cli.internal.options.GoReplayOptions;
import dev.hrrs.cli.internal.options.HelpOptions;
import dev.hrrs.cli.internal.options.InputOptions;
import dev.hrrs.cli.internal.options.KafkaOptions;
import dev.hrrs.cli.internal.options.PipelineFlags;
import dev.hrrs.cli.internal.options.RuleOptions;
import dev.hrrs.cli.internal.options.StoreOptions;
import dev.hrrs.cli.internal.options.TelegramOptions;
import dev.hrrs.cli.internal.process.Console;
import dev.hrrs.pipeline.spi.PipelineDescription;
import dev.hrrs.pipeline.spi.PipelineInputs;
import dev.hrrs.pipeline.spi.PipelineOutputs;
import dev.hrrs.pipeline.spi.PipelineStages;
import java.io.IOException;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.ArgGroup;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

/** The flags, and the first steps, of every command that reads records. */
abstract class ReadingCommand implements Callable<Integer> {
  @Spec @Nullable CommandSpec spec;

  @Mixin HelpOptions help = new HelpOptions();

  @ArgGroup(validate = false, order = -2, heading = "%nInput:%n")
  InputOptions input = new InputOptions();

  @ArgGroup(validate = false, order = 1, heading = "%nReading Kafka, also by --from and --to:%n")
  KafkaOptions kafka = new KafkaOptions();

  @ArgGroup(validate = false, order = 1, heading = "%nTelegrams:%n")
  TelegramOptions telegrams = new TelegramOptions();

  @ArgGroup(validate = false, order = 2, heading = "%nSessions and stores:%n")
  StoreOptions stores = new StoreOptions();

  @ArgGroup(validate = false, order = 3, heading = "%nRules:%n")
  RuleOptions rules = new RuleOptions();

  @ArgGroup(validate = false, order = 3, heading = "%nAs GoReplay does:%n")
  GoReplayOptions goReplay = new GoReplayOptions();

  final LiveMetrics metrics = new LiveMetrics();

  abstract int run() throws IOException;

  @Override
  public final Integer call() throws IOException {
    try (LiveMetrics served = metrics.serveAt(input.metricsAddress)) {
      return run();
    }
  }

  /** The description of the flags as they are now. */
  final PipelineDescription describe() {
    return PipelineFlags.describe(requireNonNull(spec));
  }

  final PipelineInputs inputsOf(PipelineDescription description) {
    return new PipelineInputs(description, Console::warn, metrics.counting(ReadingCommand::warnOf));
  }

  static void warnOf(Skip skip) {
    Console.warn(skip + "; skipped. Use --strict to stop instead.");
  }

  /** The part of a route's check that all these commands share. */
  final PipelineInputs checkPipeline() throws IOException {
    PipelineDescription description = describe();
    PipelineInputs inputs = inputsOf(description);
    inputs.check();
    PipelineOutputs.check(description);
    PipelineStages.check(description);
    return inputs;
  }
}
