package dev.hrrs.cli;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.util.List;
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

  @ArgGroup(validate = false, order = 2, heading = "%nSessions and stores:%n")
  StoreOptions stores = new StoreOptions();

  @ArgGroup(validate = false, order = 3, heading = "%nRules:%n")
  RuleOptions rules = new RuleOptions();

  final void prepare(@Nullable String consumerGroup) {
    input.prepare(stores, kafka, rules, consumerGroup);
  }

  final Pipeline pipeline(List<String> outputs) throws IOException {
    return new Pipeline(requireNonNull(spec), rules, input.skipHandler(), outputs);
  }
}
