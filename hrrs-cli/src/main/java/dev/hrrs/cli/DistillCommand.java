package dev.hrrs.cli;

import dev.hrrs.api.spi.Text;
import dev.hrrs.cli.internal.options.OutputOptions;
import dev.hrrs.cli.internal.options.PaceOptions;
import dev.hrrs.cli.internal.options.PipelineFlags;
import dev.hrrs.cli.internal.options.StoreOptions;
import dev.hrrs.cli.internal.options.TlsOptions;
import dev.hrrs.cli.internal.process.CommonFlags;
import dev.hrrs.cli.internal.process.Console;
import dev.hrrs.cli.internal.process.Launcher;
import dev.hrrs.cli.internal.process.RouteScope;
import dev.hrrs.cli.internal.process.Signals;
import dev.hrrs.cli.internal.routes.RoutableCommand;
import dev.hrrs.pipeline.spi.CopyRun;
import dev.hrrs.pipeline.spi.PipelineDescription;
import dev.hrrs.pipeline.spi.PipelineInputs;
import dev.hrrs.pipeline.spi.PipelineStages;
import java.io.IOException;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.ArgGroup;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** {@code hrrs distill}, and the entry point of {@code hrrs-distiller.jar}. */
@CommonFlags(
    "-i -o --format --redact --script --http-allow-method --http-allow-url --http-disallow-url"
        + " --from --to --sample --rotate-size --exit-after")
@Command(
    name = "distill",
    description = "Select, rewrite, redact and convert records.",
    customSynopsis = "${COMMAND-FULL-NAME} -i IN -o OUT  [OPTIONS]",
    footer = {
      "%nExamples:",
      "  ${COMMAND-FULL-NAME} -i traffic.csv --redact credentials --redact pii -o safe.jsonl",
      "  ${COMMAND-FULL-NAME} -i traffic.csv -s clean.js -o clean.csv.gz",
      "  ${COMMAND-FULL-NAME} -i 'nodes/*.csv.gz' -o 'hours/%%Y%%m%%d-%%H.csv.gz'"
    })
public sealed class DistillCommand extends ReadingCommand implements RoutableCommand
    permits CaptureCommand {

  @ArgGroup(validate = false, heading = "%nOutput:%n")
  OutputOptions output = new OutputOptions();

  @ArgGroup(validate = false, heading = "%nPace:%n")
  PaceOptions pace = new PaceOptions();

  @ArgGroup(validate = false, heading = "%nTLS to brokers, sockets and stores:%n")
  TlsOptions tls = new TlsOptions();

  @Option(names = "--consumer-group", paramLabel = "NAME", description = StoreOptions.GROUP_HELP)
  @Nullable String group;

  DistillCommand() {}

  public static void main(String[] arguments) {
    Launcher.launch(new DistillCommand(), arguments);
  }

  @Override
  public void check() throws IOException {
    checkPipeline();
    if (output.locations.isEmpty()) {
      throw new IllegalArgumentException("give it an output");
    }
  }

  @Override
  int run() throws IOException {
    PipelineDescription description = describe();
    PipelineInputs inputs = inputsOf(description);
    CopyRun.check(description, inputs);
    try (PipelineStages stages =
        PipelineFlags.stages(description, output.locations, inputs.skipHandler())) {
      new CopyRun(description, inputs, stages, Console::warn)
          .run(
              Signals::stopControl,
              soFar -> {
                metrics.account(soFar);
                RouteScope.markStarted();
              },
              RouteScope::markFailed);
    } catch (IOException failure) {
      // With a second output, the run has not finished its files and must not seem to have.
      String cause = Text.cause(failure);
      if (output.locations.size() > 1
          || !cause.startsWith("standard output")
          || !Launcher.isClosedPipe(cause)) {
        throw failure;
      }
    }
    return Launcher.DONE;
  }
}
