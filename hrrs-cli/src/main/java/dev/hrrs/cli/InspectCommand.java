package dev.hrrs.cli;

import dev.hrrs.api.Accounting;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.HttpRequestRecordReader;
import dev.hrrs.api.spi.Text;
import dev.hrrs.cli.internal.options.FlagValues;
import dev.hrrs.cli.internal.process.CommonFlags;
import dev.hrrs.cli.internal.process.Console;
import dev.hrrs.cli.internal.process.Launcher;
import dev.hrrs.cli.internal.process.Signals;
import dev.hrrs.distiller.spi.ExchangeText;
import dev.hrrs.distiller.spi.RecordingSummary;
import dev.hrrs.pipeline.spi.PipelineDescription;
import dev.hrrs.pipeline.spi.PipelineInputs;
import dev.hrrs.pipeline.spi.ToolRun;
import dev.hrrs.report.spi.CurlCommand;
import dev.hrrs.report.spi.ReportFile;
import dev.hrrs.streams.spi.PeekingReader;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** {@code hrrs inspect}. */
@CommonFlags("-i --id --curl --json --fail-on-secrets --http-allow-url --status --from --to")
@Command(
    name = "inspect",
    description = "Describe a recording, or show one exchange.",
    customSynopsis = "${COMMAND-FULL-NAME} -i IN [OPTIONS]",
    footer = {
      "%nExamples:",
      "  ${COMMAND-FULL-NAME} -i traffic.csv --status 5xx",
      "  ${COMMAND-FULL-NAME} -i session.har --id 7 --curl"
    })
final class InspectCommand extends ReadingCommand {

  @Option(
      names = {"--json", "--summary"},
      paramLabel = "FILE",
      description = "The description as JSON; - for standard output.")
  @Nullable String json;

  @Option(
      names = "--id",
      paramLabel = "ID",
      description = "Show this exchange as HTTP, with its bodies decoded.")
  @Nullable String id;

  @Option(names = "--curl", description = "With --id, show the request as a curl command.")
  boolean curl;

  @Option(
      names = "--fail-on-secrets",
      description = "Exit with 1 if a value looks like a secret, or text could not be searched.")
  boolean failOnSecrets;

  private volatile boolean stopped;

  @Override
  int run() throws IOException {
    PipelineDescription description = describe();
    PipelineInputs inputs = inputsOf(description);
    FlagValues.atMostOne("--id", id, "--json", json);
    if (failOnSecrets && id != null) {
      throw new IllegalArgumentException(
          "--fail-on-secrets judges a whole recording, and cannot go with --id");
    }
    if (curl && id == null) {
      throw new IllegalArgumentException("--curl needs --id");
    }
    List<String> outputs = json == null ? List.of() : List.of(json);
    Signals.stopping(input.exitAfter, () -> stopped = true);
    return new ToolRun(description, inputs, outputs, Console::warn)
        .run(() -> stopped, stages -> inspect(stages.apply(new PeekingReader(inputs.open()))));
  }

  private int inspect(HttpRequestRecordReader records) throws IOException {
    try (records) {
      if (id != null) {
        return show(id, records);
      }
      RecordingSummary inspection = summarize(records);
      return failOnSecrets ? judge(inspection, records) : Launcher.DONE;
    }
  }

  private @Nullable HttpRequestRecord next(HttpRequestRecordReader records) throws IOException {
    while (!stopped) {
      if (records.awaitNext(Duration.ofMillis(100))) {
        return records.read();
      }
    }
    return null;
  }

  private int show(String wanted, HttpRequestRecordReader records) throws IOException {
    for (HttpRequestRecord record = next(records); record != null; record = next(records)) {
      if (record.id().equals(wanted)) {
        if (curl && !record.payload().isComplete()) {
          Console.warn("the record has only part of this request's body");
        }
        Console.print(
            curl ? CurlCommand.of(record) + "\n" : ExchangeText.of(record, rules.limits()));
        return Launcher.DONE;
      }
    }
    Console.warn(
        "no record has the id "
            + Text.quote(wanted)
            + "; 'distill -o - --format jsonl' lists them");
    return Launcher.ANSWER_IS_NO;
  }

  private int judge(RecordingSummary inspection, HttpRequestRecordReader records)
      throws IOException {
    if (inspection.mayHoldSecrets()) {
      Console.warn("the recording may hold secrets");
      return Launcher.ANSWER_IS_NO;
    }
    if (stopped || !records.skipped().isEmpty()) {
      throw new IOException("part of the input was not read, and may hold secrets");
    }
    return Launcher.DONE;
  }

  private RecordingSummary summarize(HttpRequestRecordReader records) throws IOException {
    List<byte[]> descriptorSets = new ArrayList<>();
    for (String file : rules.descriptors) {
      descriptorSets.add(Files.readAllBytes(Path.of(file)));
    }
    RecordingSummary inspection = new RecordingSummary(rules.limits(), descriptorSets);
    for (HttpRequestRecord record = next(records); record != null; record = next(records)) {
      inspection.add(record);
      if (metrics.areServed()) {
        metrics.account(account(inspection, records));
      }
    }
    Accounting accounting = account(inspection, records);
    if (json != null && !json.equals("-")) {
      try (ReportFile file = new ReportFile(Path.of(json))) {
        file.text().append(inspection.toJson(accounting));
      }
    }
    Console.print("-".equals(json) ? inspection.toJson(accounting) : inspection.toText(accounting));
    if (stopped) {
      Console.warn("stopped before the end of the input");
    }
    return inspection;
  }

  private static Accounting account(RecordingSummary inspection, HttpRequestRecordReader records) {
    return new Accounting(
        inspection.count(), records.filtered(), records.skipped(), records.added());
  }
}
