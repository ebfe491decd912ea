package dev.hrrs.cli;

import dev.hrrs.api.HttpRequestRecordReader;
import dev.hrrs.cli.internal.process.CommonFlags;
import dev.hrrs.cli.internal.process.Console;
import dev.hrrs.cli.internal.process.Launcher;
import dev.hrrs.cli.internal.process.RouteScope;
import dev.hrrs.cli.internal.process.Signals;
import dev.hrrs.cli.internal.routes.RoutableCommand;
import dev.hrrs.http.Tls;
import dev.hrrs.net.spi.TcpListener;
import dev.hrrs.pipeline.spi.PipelineDescription;
import dev.hrrs.pipeline.spi.PipelineInputs;
import dev.hrrs.pipeline.spi.ToolRun;
import dev.hrrs.stub.StubServer;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** {@code hrrs stub}. */
@CommonFlags("-i --listen --latency --listen-cert --listen-key --exit-after")
@Command(
    name = "stub",
    description = "Answer calls from a recording, as a mock server or a plain HTTP proxy.",
    customSynopsis = "${COMMAND-FULL-NAME} -i IN --listen ADDRESS [OPTIONS]",
    footer = {
      "%nIf the recording has outgoing calls it serves those, and else every exchange.",
      "%nExamples:",
      "  ${COMMAND-FULL-NAME} -i traffic.csv --listen 9000",
      "  ${COMMAND-FULL-NAME} -i page.har --listen 9000 --latency recorded"
    })
final class StubCommand extends ReadingCommand implements RoutableCommand {
  private static final int NAMED_PROBLEMS = 100;

  enum Latency {
    NONE,
    RECORDED
  }

  @Option(
      names = "--listen",
      paramLabel = "ADDRESS",
      required = true,
      description = "A port on loopback, or ADDRESS:PORT.")
  String listen = "";

  @Option(
      names = "--latency",
      paramLabel = "none|recorded",
      description = "Whether an answer takes as long as it did in the recording (none).")
  Latency latency = Latency.NONE;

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

  private final AtomicLong problems = new AtomicLong();

  @Override
  public void check() throws IOException {
    checkPipeline();
    options();
  }

  private StubServer.Options options() throws IOException {
    if (key != null && certificate == null) {
      throw new IllegalArgumentException("--listen-key needs --listen-cert");
    }
    return new StubServer.Options(
        TcpListener.address("--listen", listen),
        certificate == null ? null : Tls.builder().anyIdentity(certificate, key).build(),
        latency == Latency.RECORDED,
        (int) Math.min(1 << 30, input.maxPayloadSize),
        input.maxConnections,
        problem -> {
          long count = problems.incrementAndGet();
          if (count <= NAMED_PROBLEMS) {
            Console.warn(
                problem
                    + (count == NAMED_PROBLEMS
                        ? ". More are only counted, and told to their callers."
                        : ""));
          }
        });
  }

  @Override
  int run() throws IOException {
    PipelineDescription description = describe();
    PipelineInputs inputs = inputsOf(description);
    StubServer.Options options = options();
    if (inputs.areEndless()) {
      throw new IllegalArgumentException(
          "a stub reads its recording first, so give it an input that ends");
    }
    StubServer server =
        new ToolRun(description, inputs, List.of(), Console::warn)
            .run(
                () -> false,
                stages -> {
                  try (HttpRequestRecordReader records = stages.apply(inputs.open())) {
                    return new StubServer(records, options);
                  }
                });
    try (server) {
      metrics.account(server.loaded());
      metrics.add(
          text -> {
            text.counter(
                "hrrs_stub_calls_total",
                "Calls to the stub.",
                server.answered(),
                "outcome",
                "answered");
            text.counter(
                "hrrs_stub_calls_total",
                "Calls to the stub.",
                server.unmatched(),
                "outcome",
                "unmatched");
          });
      CompletableFuture<Boolean> stop = new CompletableFuture<>();
      Signals.stopping(input.exitAfter, () -> stop.complete(true));
      Console.warn(server.loaded().describe("kept"));
      Console.warn("listening on port " + server.port());
      RouteScope.markStarted();
      stop.join();
    }
    Console.warn(
        (server.answered() + server.unmatched())
            + " calls = "
            + server.answered()
            + " answered + "
            + server.unmatched()
            + " with no recorded answer");
    return server.unmatched() == 0 ? Launcher.DONE : Launcher.ANSWER_IS_NO;
  }
}
