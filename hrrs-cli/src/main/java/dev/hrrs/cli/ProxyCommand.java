package dev.hrrs.cli;

import static java.util.Objects.requireNonNull;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.SkipHandler;
import dev.hrrs.api.spi.Text;
import dev.hrrs.cli.internal.metrics.LiveMetrics;
import dev.hrrs.cli.internal.metrics.ProxyMetrics;
import dev.hrrs.cli.internal.options.FindingOptions;
import dev.hrrs.cli.internal.options.FlagValues;
import dev.hrrs.cli.internal.options.HelpOptions;
import dev.hrrs.cli.internal.options.OutputOptions;
import dev.hrrs.cli.internal.options.PipelineFlags;
import dev.hrrs.cli.internal.options.ProxyOptions;
import dev.hrrs.cli.internal.options.RuleOptions;
import dev.hrrs.cli.internal.options.ShadowOptions;
import dev.hrrs.cli.internal.options.StoreOptions;
import dev.hrrs.cli.internal.options.TlsOptions;
import dev.hrrs.cli.internal.options.TrafficOptions;
import dev.hrrs.cli.internal.options.ViaOption;
import dev.hrrs.cli.internal.process.CommonFlags;
import dev.hrrs.cli.internal.process.Console;
import dev.hrrs.cli.internal.process.Launcher;
import dev.hrrs.cli.internal.process.RouteScope;
import dev.hrrs.cli.internal.process.Signals;
import dev.hrrs.cli.internal.process.UnsendableNotices;
import dev.hrrs.cli.internal.routes.RoutableCommand;
import dev.hrrs.diff.Diff;
import dev.hrrs.diff.DiffSummary;
import dev.hrrs.http.Tls;
import dev.hrrs.net.spi.TargetUrl;
import dev.hrrs.net.spi.TcpListener;
import dev.hrrs.net.spi.message.MessageProtocol;
import dev.hrrs.pipeline.spi.BackgroundCopy;
import dev.hrrs.pipeline.spi.PipelineDescription;
import dev.hrrs.pipeline.spi.PipelineOutputs;
import dev.hrrs.pipeline.spi.PipelineStages;
import dev.hrrs.proxy.Proxy;
import dev.hrrs.proxy.ProxySettings;
import dev.hrrs.records.spi.TextFiles;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.ArgGroup;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

/** {@code hrrs proxy}. */
@CommonFlags(
    "--listen --target -o --redact --listen-cert --listen-key --baseline --candidate"
        + " --shadow-methods --enforce --ignore --report --exit-after")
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
final class ProxyCommand implements RoutableCommand {
  private static final int REPORT_PERIOD_SECONDS = 2;

  @Spec @Nullable CommandSpec spec;

  @Mixin HelpOptions help = new HelpOptions();

  @Mixin ProxyOptions flags = new ProxyOptions();
  @Mixin ShadowOptions shadow = new ShadowOptions();

  @Mixin ViaOption via = new ViaOption();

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
  private boolean speaksHttp;

  @Override
  public Integer call() throws IOException, InterruptedException {

    checkFlags();
    SkipHandler skips = new UnsendableNotices();
    PipelineDescription description = PipelineFlags.describe(requireNonNull(spec));
    try (LiveMetrics metrics = new LiveMetrics().serveAt(traffic.metricsAddress);
        PipelineStages stages = PipelineFlags.stages(description, output.locations, skips);
        BackgroundCopy recording =
            output.locations.isEmpty()
                ? null
                : new BackgroundCopy(
                    description, stages, Console::warn, skips, metrics::account, stop::countDown);
        Proxy proxy = start(recording, metrics)) {
      metrics.add(text -> ProxyMetrics.write(proxy, text));
      Signals.stopping(traffic.exitAfter, stop::countDown);
      if (flags.target == null && speaksHttp) {
        shadow.announce(flags.enforce);
      } else if (flags.target == null) {
        Console.warn("every message is copied, so writes are repeated on each instance");
      }
      findings.reportStart();
      Console.warn("listening on port " + proxy.port());
      RouteScope.markStarted();
      while (!stop.await(REPORT_PERIOD_SECONDS, TimeUnit.SECONDS)) {
        reportSoFar(proxy);
      }
      DiffSummary summary = proxy.finish();
      proxy.notes().forEach((note, count) -> Console.warn(count + " " + note));
      if (recording != null) {
        recording.finish();
      }
      int code =
          summary == null
              ? Launcher.DONE
              : findings.report(summary, output.locations.contains("-"));
      if (recording != null) {
        recording.checkOutputs();
      }
      return code;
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

  @Override
  public void check() throws IOException {
    checkFlags();
    TcpListener.address("--listen", flags.listen);
    tls.context();
    PipelineDescription description = PipelineFlags.describe(requireNonNull(spec));
    PipelineOutputs.check(description);
    PipelineStages.check(description);
  }

  private void checkFlags() throws IOException {
    FlagValues.atMostOne("--target", flags.target, "--baseline", !flags.baselines.isEmpty());
    FlagValues.atMostOne("--target", flags.target, "--candidate", !flags.candidates.isEmpty());
    FlagValues.atMostOne("--merge", flags.callers, "--baseline", !flags.baselines.isEmpty());
    if (flags.target == null
        && (flags.baselines.isEmpty()
            || flags.baselines.size() > 2
            || flags.candidates.isEmpty())) {
      throw new IllegalArgumentException(
          "give --target URL, or one or two --baseline and a --candidate");
    }
    if (flags.target != null
        && flags.callers == null
        && (flags.enforce || !findings.paths().isEmpty() || output.locations.isEmpty())) {
      throw new IllegalArgumentException(
          "with --target alone it records, so give -o FILE; to compare, use --baseline and"
              + " --candidate, or --merge");
    }
    if (flags.target != null && shadow.areGiven()) {
      throw new IllegalArgumentException(
          "--shadow-methods and --shadow-url choose what a --candidate gets; give one");
    }
    if (!findings.gates.isEmpty() && flags.baselines.size() < 2) {
      throw new IllegalArgumentException(
          "--fail-if needs a second --baseline, which gets its copies as the candidate does");
    }
    if (flags.mergeTimeout.isZero()) {
      throw new IllegalArgumentException("--merge-timeout must be longer than 0");
    }
    if (flags.idleTimeout.isZero()) {
      throw new IllegalArgumentException("--idle-timeout must be longer than 0");
    }
    if (flags.key != null && flags.certificate == null) {
      throw new IllegalArgumentException("--listen-key needs --listen-cert");
    }
    findings.paths();
    List<TargetUrl> urls =
        Stream.of(
                Stream.ofNullable(flags.target),
                flags.baselines.stream(),
                flags.candidates.stream())
            .flatMap(each -> each)
            .map(TargetUrl::parse)
            .toList();
    TargetUrl.requireOneProtocol(urls);
    MessageProtocol protocol = MessageProtocol.of(urls.get(0));
    if (protocol != null && !protocol.isRelayed()) {
      throw new IllegalArgumentException(
          "there is no proxy for "
              + urls.get(0).scheme()
              + "://; record it with distill -i "
              + urls.get(0));
    }
    speaksHttp = protocol == null;
    if (!speaksHttp && shadow.areGiven()) {
      throw new IllegalArgumentException(
          "--shadow-methods and --shadow-url choose among HTTP requests; a connection of messages"
              + " is copied whole");
    }
    if (traffic.framing != null && !urls.get(0).scheme().equals("raw-tcp")) {
      throw new IllegalArgumentException("--framing needs a raw-tcp:// target");
    }
  }

  private Proxy start(@Nullable BackgroundCopy recording, LiveMetrics metrics) throws IOException {
    String target = flags.target == null ? flags.baselines.get(0) : flags.target;
    Consumer<HttpRequestRecord> recorder = recording == null ? record -> {} : recording::offer;
    ProxySettings settings =
        ProxySettings.to(target)
            .withListen(TcpListener.address("--listen", flags.listen))
            .withServerTls(
                flags.certificate == null
                    ? null
                    : Tls.builder().anyIdentity(flags.certificate, flags.key).build())
            .withClientTls(tls.context())
            .withTimeout(flags.idleTimeout)
            .withCopied(shadow.selection())
            .withMaxPayloadBytes(traffic.maxPayloadSize)
            .withMaxConnections(traffic.maxConnections)
            .withHttpVersions(flags.versions())
            .withRecorder(
                metrics.areServed()
                    ? recorder.andThen(ProxyMetrics.watch(target, metrics))
                    : recorder);
    settings = via.url().map(settings::withVia).orElse(settings);
    settings = traffic.framing == null ? settings : settings.withFraming(traffic.framing);
    if (flags.denialPage != null) {
      settings = settings.withDenialPage(TextFiles.read(flags.denialPage));
    }
    Diff diff =
        findings.applyTo(
            Diff.of(flags.target == null ? flags.candidates.get(0) : flags.target)
                .limits(rules.limits()),
            rules.descriptors);
    if (flags.target != null) {
      return flags.callers == null
          ? Proxy.recording(settings)
          : Proxy.merging(settings, diff, flags.callers, flags.mergeTimeout, flags.enforce);
    }
    flags.baselines.stream().skip(1).forEach(diff::baseline);
    flags.candidates.stream().skip(1).forEach(diff::candidate);
    return flags.enforce ? Proxy.enforcing(settings, diff) : Proxy.shadowing(settings, diff);
  }
}
