package dev.hrrs.cli;

import dev.hrrs.api.Skip;
import dev.hrrs.api.SkipHandler;
import dev.hrrs.replayer.ReplaySummary;
import dev.hrrs.replayer.Replayer;
import dev.hrrs.replayer.ReplayerBuilder;
import dev.hrrs.replayer.report.TextReport;
import java.io.IOException;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.Callable;
import picocli.CommandLine.ArgGroup;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/** {@code hrrs replay}, and the entry point of {@code hrrs-replayer.jar}. */
@Command(
    name = "replay",
    description = "Send recorded requests to a target, and measure the answers.",
    customSynopsis = "${COMMAND-FULL-NAME} -i IN --target URL [OPTIONS]",
    footer = {
      "%nExamples:",
      "  ${COMMAND-FULL-NAME} -i traffic.csv --target http://localhost:8080 --speed 2",
      "  ${COMMAND-FULL-NAME} -i traffic.csv -th localhost -tp 8080 -n 10 -r 1000 -oj run.jtl"
    })
public final class ReplayCommand implements Callable<Integer> {
  @Mixin HelpOptions help = new HelpOptions();

  @ArgGroup(validate = false, heading = "%nInput:%n")
  InputOptions input = new InputOptions();

  @ArgGroup(validate = false, heading = "%nTarget:%n")
  TargetOptions target = new TargetOptions();

  @ArgGroup(validate = false, heading = "%nLoad:%n")
  LoadOptions load = new LoadOptions();

  @ArgGroup(validate = false, heading = "%nSamples:%n")
  SampleFiles sampleFiles = new SampleFiles();

  @ArgGroup(
      validate = false,
      heading = "%nThe original HRRS's flags, with their defaults under --targetHost:%n")
  OriginalFlags original = new OriginalFlags();

  ReplayCommand() {}

  public static void main(String[] arguments) {
    Launcher.launch(new ReplayCommand(), arguments);
  }

  @Override
  public Integer call() throws IOException {
    input.prepare();
    ReplayerBuilder builder = target.start(original);
    load.apply(builder, original, input.areFiles());
    Replayer replayer =
        builder
            .maxGroups(sampleFiles.maxGroups)
            .listener(sampleFiles::accept)
            .skipHandler(new UnsendableNotices())
            .build();
    input.refuseOverlap(sampleFiles.paths(), false);
    input.probe();
    new Stopper(input.exitAfter, replayer::stop);
    ReplaySummary summary;
    try (SampleFiles files = sampleFiles) {
      files.open();
      summary = replayer.replay(input::open);
    }
    System.out.print(TextReport.of(summary));
    if (summary.total().responses() == 0) {
      Console.warn("no request got a response");
      return Launcher.ANSWER_IS_NO;
    }
    return Launcher.DONE;
  }

  /** These records are sound, and a recording may hold thousands. The summary counts them all. */
  private static final class UnsendableNotices implements SkipHandler {
    private static final int NAMED_PER_REASON = 10;

    private final Map<String, Integer> named = new HashMap<>();

    @Override
    public void skipped(Skip skip) {
      int count =
          named.merge(
              skip.reason(), 1, (before, one) -> Math.min(NAMED_PER_REASON + 1, before + one));
      if (count <= NAMED_PER_REASON) {
        Console.warn(
            skip
                + "; skipped"
                + (count == NAMED_PER_REASON ? ". More of this kind are only counted." : "."));
      }
    }
  }
}
