package dev.hrrs.cli;

import dev.hrrs.api.NamedRecordings;
import dev.hrrs.api.spi.Text;
import dev.hrrs.cli.internal.options.FlagValues;
import dev.hrrs.cli.internal.options.HelpOptions;
import dev.hrrs.cli.internal.options.StoreOptions;
import dev.hrrs.cli.internal.process.Console;
import dev.hrrs.cli.internal.process.Launcher;
import dev.hrrs.cli.internal.process.Signals;
import dev.hrrs.records.Records;
import java.io.IOException;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code hrrs recording}. */
@Command(
    name = "recording",
    description = "Start, stop or list the named recordings of a Kafka topic.",
    customSynopsis = "${COMMAND-FULL-NAME} (start | stop | list) TOPIC [NAME] [OPTIONS]",
    footer = {
      "%nExamples:",
      "  hrrs recording start kafka://broker:9092/traffic peak",
      "  hrrs recording stop kafka://broker:9092/traffic peak",
      "  hrrs replay -i kafka://broker:9092/traffic --recording peak --target qa:80"
    })
final class RecordingCommand implements Callable<Integer> {
  enum Action {
    START,
    STOP,
    LIST
  }

  @Mixin HelpOptions help = new HelpOptions();

  @Parameters(
      index = "0",
      completionCandidates = CompletionCommand.Actions.class,
      paramLabel = "ACTION",
      description = "start, stop or list. They only mark offsets, and switch no recorder.")
  Action action = Action.LIST;

  @Parameters(
      index = "1",
      paramLabel = "TOPIC",
      description = "Such as kafka://broker:9092/traffic.")
  String location = "";

  @Parameters(
      index = "2",
      arity = "0..1",
      paramLabel = "NAME",
      description = "The recording to start or stop.")
  @Nullable String name;

  @Option(names = "--kafka-config", paramLabel = "FILE", description = StoreOptions.CONFIG_HELP)
  @Nullable String kafkaConfig;

  @Override
  public Integer call() throws IOException {
    Signals.stopping(null, Thread.currentThread()::interrupt);
    NamedRecordings recordings =
        Records.recordings(location, FlagValues.given("kafka-config", kafkaConfig));
    if (name == null && action != Action.LIST) {
      throw new IllegalArgumentException("give the recording's name after the topic");
    }
    if (name != null && action == Action.START) {
      recordings.start(name);
    } else if (name != null && action == Action.STOP) {
      recordings.stop(name);
    }
    print(
        recordings.list().stream()
            .filter(recording -> name == null || recording.name().equals(name))
            .toList());
    return Launcher.DONE;
  }

  private static void print(List<NamedRecordings.Recording> recordings) {
    int width =
        Math.max(
            4,
            recordings.stream().mapToInt(recording -> recording.name().length()).max().orElse(0));
    String row = "%-" + width + "s  %-20s  %-20s  %10s  %10s\n";
    Console.print(
        String.format(Locale.ROOT, row, "NAME", "STARTED", "STOPPED", "RECORDS", "REMOVED"));
    for (NamedRecordings.Recording recording : recordings) {
      Instant stopped = recording.stopped();
      Console.print(
          String.format(
              Locale.ROOT,
              row,
              Text.printable(recording.name()),
              recording.started().truncatedTo(ChronoUnit.SECONDS),
              stopped == null ? "open" : stopped.truncatedTo(ChronoUnit.SECONDS),
              recording.size(),
              recording.removed()));
    }
  }
}
