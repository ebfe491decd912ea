package dev.hrrs.cli;

import static java.util.Objects.requireNonNull;

import dev.hrrs.api.SkipHandler;
import dev.hrrs.api.spi.Text;
import dev.hrrs.cli.internal.options.FindingOptions;
import dev.hrrs.cli.internal.options.FlagValues;
import dev.hrrs.cli.internal.options.HelpOptions;
import dev.hrrs.cli.internal.options.OutputOptions;
import dev.hrrs.cli.internal.options.PipelineFlags;
import dev.hrrs.cli.internal.options.RuleOptions;
import dev.hrrs.cli.internal.options.ShadowOptions;
import dev.hrrs.cli.internal.options.StoreOptions;
import dev.hrrs.cli.internal.options.TlsOptions;
import dev.hrrs.cli.internal.options.TrafficOptions;
import dev.hrrs.cli.internal.process.Console;
import dev.hrrs.cli.internal.process.Launcher;
import dev.hrrs.cli.internal.process.Signals;
import dev.hrrs.cli.internal.process.UnsendableNotices;
import dev.hrrs.diff.Diff;
import dev.hrrs.diff.DiffSummary;
import dev.hrrs.http.Tls;
import dev.hrrs.net.spi.TargetUrl;
import dev.hrrs.net.spi.TcpListener;
import dev.hrrs.pipeline.spi.BackgroundCopy;
import dev.hrrs.pipeline.spi.PipelineDescription;
import dev.hrrs.pipeline.spi.PipelineStages;
import dev.hrrs.proxy.Proxy;
import dev.hrrs.proxy.ProxySettings;
import dev.hrrs.records.spi.TextFiles;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.ArgGroup;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** {@code hrrs proxy}. */
@Command(
    name = "proxy",
    description = "Record, shadow, guard or merge live traffic.",
    customSynopsis = {
      "${COMMAND-FULL-NAME} --listen ADDRESS --target URL [OPTIONS]",
      "   or: ${COMMAND-FULL-NAME} --listen ADDRESS --baseline A --candidate C [OPTIONS]"
    },
    footer = {
      "%nExamples:",
      "  ${COMMAND-FULL-NAME} --listen 8080 --target localhost:9090 -o traffic.csv",
      "  ${COMMAND-FULL-NAME} --listen 8080 --baseline old:80 --candidate new:80 --enforce",
      "  ${COMMAND-FULL-NAME} --listen 9000 --merge 3 --target payments:8080"
    })
final class ProxyCommand implements Callable<Integer> {
  private static final int REPORT_PERIOD_SECONDS = 2;

  @Spec @Nullable CommandSpec spec;

  @Mixin HelpOptions help = new HelpOptions();

  @Option(
      names = "--listen",
      paramLabel = "ADDRESS",
      required = true,
      description = "A port on loopback, or ADDRESS:PORT.")
  String listen = "";

  @Option(
      names = "--target",
      paramLabel = "URL",
      description = "The service to record, or the backend to merge calls to.")
  @Nullable String target;

  @Option(
      names = "--baseline",
      paramLabel = "URL",
      description = "The instance that clients hear from; a second one shows what is noise.")
  List<String> baselines = new ArrayList<>();

  @Option(
      names = "--candidate",
      paramLabel = "URL",
      description = "An instance that gets copies, and is compared.")
  List<String> candidates = new ArrayList<>();

  @Option(names = "--enforce", description = "Answer 502 to a request with a finding.")
  boolean enforce;

  @Option(names = "--denial-page", paramLabel = "FILE", description = "The HTML of that answer.")
  @Nullable Path denialPage;

  @Option(
      names = "--merge",
      paramLabel = "N",
      converter = FlagValues.Count.class,
      description = "Send the call that N instances make once.")
  @Nullable Integer callers;

  @Option(
      names = "--merge-timeout",
      paramLabel = "TIME",
      description = "How long a call waits for the others (2s).")
  Duration mergeTimeout = Duration.ofSeconds(2);

  @Option(
      names = "--idle-timeout",
      paramLabel = "TIME",
      description = "How long an instance may be silent. A copy gets this long in all (60s).")
  Duration idleTimeout = Duration.ofSeconds(60);

  @Option(
      names = "--listen-cert",
      paramLabel = "FILE",
      description = "Take TLS from clients with this certificate, in PEM or .p12.")
  @Nullable Path certificate;

  @Option(
      names = "--listen-key",
      paramLabel = "FILE",
      description = "Its key in PEM, unless that is in the same file.")
  @Nullable Path key;

  @Mixin ShadowOptions shadow = new ShadowOptions();

  @Mixin TrafficOptions traffic = new TrafficOptions();

  @ArgGroup(validate = false, heading = "%nFindings:%n")
  FindingOptions findings = new FindingOptions();

  @ArgGroup(validate = false, heading = "%nHTTPS to the instances:%n")
  TlsOptions tls = new TlsOptions();

  @ArgGroup(validate = false, heading = "%nOutput:%n")
  OutputOptions output = new OutputOptions();

  @ArgGroup(validate = false, heading = "%nSessions and stores:%n")
  StoreOptions stores = new StoreOptions();

  @ArgGroup(validate = false, heading = "%nRules, which apply to the output:%n")
  RuleOptions rules = new RuleOptions();

  private final CountDownLatch stop = new CountDownLatch(1);
  private boolean reportFailed;

  @Override
  public Integer call() throws IOException, InterruptedException {

    check();
    SkipHandler skips = new UnsendableNotices();
    PipelineDescription description = PipelineFlags.describe(requireNonNull(spec));
    try (PipelineStages stages = PipelineFlags.stages(description, output.locations, skips);
        BackgroundCopy recording =
            output.locations.isEmpty()
                ? null
                : new BackgroundCopy(description, stages, Console::warn, skips, stop::countDown);
        Proxy proxy = start(recording)) {
      Signals.stopping(traffic.exitAfter, stop::countDown);
      if (target == null) {
        shadow.announce(enforce);
      }
      findings.reportStart();
      Console.warn("listening on port " + proxy.port());
      while (!stop.await(REPORT_PERIOD_SECONDS, TimeUnit.SECONDS)) {
        reportSoFar(proxy);
      }
      DiffSummary summary = proxy.finish();
      proxy.notes().forEach((note, count) -> Console.warn(count + " " + note));
      if (recording != null) {
        recording.finish();
      }
      return summary == null
          ? Launcher.DONE
          : findings.report(summary, output.locations.contains("-"));
    }
  }

  /** A report that can't be written must not cost the traffic. The last one says so again. */
  private void reportSoFar(Proxy proxy) {
    try {
      DiffSummary summary = findings.hasReports() ? proxy.soFar() : null;
      if (summary != null) {
        findings.reportSoFar(summary);
      }
    } catch (IOException unwritable) {
      if (!reportFailed) {
        Console.warn(Text.cause(unwritable));
      }
      reportFailed = true;
    }
  }

  private void check() throws IOException {
    FlagValues.atMostOne("--target", target, "--baseline", !baselines.isEmpty());
    FlagValues.atMostOne("--target", target, "--candidate", !candidates.isEmpty());
    FlagValues.atMostOne("--merge", callers, "--baseline", !baselines.isEmpty());
    if (target == null && (baselines.isEmpty() || baselines.size() > 2 || candidates.isEmpty())) {
      throw new IllegalArgumentException(
          "give --target URL, or one or two --baseline and a --candidate");
    }
    if (target != null
        && callers == null
        && (enforce || !findings.paths().isEmpty() || output.locations.isEmpty())) {
      throw new IllegalArgumentException(
          "with --target alone it records, so give -o FILE; to compare, use --baseline and"
              + " --candidate, or --merge");
    }
    if (target != null && shadow.areGiven()) {
      throw new IllegalArgumentException(
          "--shadow-methods and --shadow-url choose what a --candidate gets; give one");
    }
    if (!findings.gates.isEmpty() && baselines.size() < 2) {
      throw new IllegalArgumentException(
          "--fail-if needs a second --baseline, which gets its copies as the candidate does");
    }
    if (mergeTimeout.isZero()) {
      throw new IllegalArgumentException("--merge-timeout must be longer than 0");
    }
    if (key != null && certificate == null) {
      throw new IllegalArgumentException("--listen-key needs --listen-cert");
    }
    findings.paths();
    Stream.concat(baselines.stream(), candidates.stream()).forEach(TargetUrl::parse);
  }

  private Proxy start(@Nullable BackgroundCopy recording) throws IOException {
    ProxySettings settings =
        ProxySettings.to(target == null ? baselines.get(0) : target)
            .withListen(TcpListener.address("--listen", listen))
            .withServerTls(
                certificate == null ? null : Tls.builder().anyIdentity(certificate, key).build())
            .withClientTls(tls.context())
            .withTimeout(idleTimeout)
            .withCopied(shadow.selection())
            .withMaxPayloadBytes(traffic.maxPayloadSize)
            .withRecorder(recording == null ? record -> {} : recording::offer);
    if (denialPage != null) {
      settings = settings.withDenialPage(TextFiles.read(denialPage));
    }
    Diff diff =
        findings.applyTo(
            Diff.of(target == null ? candidates.get(0) : target).limits(rules.limits()),
            rules.descriptors);
    if (target != null) {
      return callers == null
          ? Proxy.recording(settings)
          : Proxy.merging(settings, diff, callers, mergeTimeout, enforce);
    }
    baselines.stream().skip(1).forEach(diff::baseline);
    candidates.stream().skip(1).forEach(diff::candidate);
    return enforce ? Proxy.enforcing(settings, diff) : Proxy.shadowing(settings, diff);
  }
}
