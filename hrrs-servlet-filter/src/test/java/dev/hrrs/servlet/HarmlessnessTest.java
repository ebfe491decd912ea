package dev.hrrs.servlet;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.testing.Prerequisites;
import dev.hrrs.testing.WireMessage;
import jakarta.servlet.FilterChain;
import jakarta.servlet.ServletException;
import jakarta.servlet.ServletRequest;
import jakarta.servlet.ServletResponse;
import jakarta.servlet.http.HttpServletRequest;
import java.io.BufferedReader;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class HarmlessnessTest extends FilterTest {
  private static final String BODY = "x".repeat(20_000);

  private void post(int times) throws IOException {
    for (int i = 0; i < times; i++) {
      assertThat(server.call("POST /in/stream", BODY).body()).hasSize(8 + 2 * BODY.length());
    }
  }

  private static boolean recorderThreadIsAlive() {
    return Thread.getAllStackTraces().keySet().stream()
        .anyMatch(thread -> thread.getName().equals("hrrs-recorder"));
  }

  @Test
  void aStalledOutputDropsWhatDoesNotFitAndRecovers() throws Exception {
    deploy(recording().maxMemory(512 << 10).build());
    output.gate.acquire();
    post(50);
    assertThat(filter.recorder().getMemory()).isBetween(1L, 512L << 10);
    assertThat(filter.recorder().getDropped().get("memory")).isGreaterThan(35);
    output.gate.release();
    int kept = recordedOf(50).size();
    post(1);
    assertThat(recordedOf(51)).hasSize(kept + 1);
    assertThat(output.records).allMatch(record -> record.payload().text().equals(BODY));
    assertThat(filter.recorder().getMemory()).isZero();
  }

  @Test
  void aFailingOutputIsCountedLoggedOnceAndRecovers() throws Exception {
    deploy(recording().build());
    output.broken = true;
    ByteArrayOutputStream log = new ByteArrayOutputStream();
    PrintStream standardError = System.err;
    System.setErr(new PrintStream(log, true, UTF_8));
    try {
      post(20);
      assertThat(recordedOf(20)).isEmpty();
    } finally {
      System.setErr(standardError);
    }
    assertThat(log.toString(UTF_8)).containsOnlyOnce("No space left on device");
    output.broken = false;
    post(1);
    assertThat(recordedOf(21)).hasSize(1);
    assertThat(filter.recorder().getDropped()).containsEntry("output", 20L);
  }

  @Test
  void aThrowingHookCostsOnlyItsRecord() throws Exception {
    deploy(
        new HrrsFilter(recording()) {
          private boolean survive(String hook, String uri) {
            if (uri.equals(hook)) {
              throw new NoClassDefFoundError(hook);
            }
            return true;
          }

          @Override
          protected boolean isRequestRecordable(HttpServletRequest request) {
            return survive("/recordable", request.getRequestURI());
          }

          @Override
          protected String createRequestGroupName(HttpServletRequest request) {
            return "g" + survive("/group", request.getRequestURI());
          }

          @Override
          protected HttpRequestRecord filterRecord(HttpRequestRecord record) {
            Thread.currentThread().interrupt();
            return survive("/filter", record.uri()) ? record : null;
          }
        });
    for (String path : List.of("/recordable", "/group", "/filter", "/fine")) {
      assertThat(server.call("GET " + path, "").body()).isEqualTo("REQUEST " + path);
    }
    assertThat(recordedOf(4)).containsExactly("/fine");
    assertThat(filter.recorder().getDropped()).containsEntry("hook", 3L);
    assertThat(filter.recorder().getMemory()).isZero();
  }

  @Test
  void concurrentRequestsNeverGetEachOthersBytes() throws Exception {
    deploy(recording().build());
    ExecutorService clients = Executors.newFixedThreadPool(8);
    List<Callable<WireMessage>> calls =
        IntStream.range(0, 400)
            .<Callable<WireMessage>>mapToObj(
                i -> () -> server.call("POST /in/stream?" + i, (i + ",").repeat(i * 9)))
            .toList();
    clients.invokeAll(calls);
    clients.shutdown();
    assertThat(recordedOf(400)).hasSize(400);
    assertThat(output.records).extracting(HttpRequestRecord::id).doesNotHaveDuplicates();
    assertThat(output.records)
        .allSatisfy(
            record -> {
              int i = Integer.parseInt(record.uri().substring(11));
              assertThat(record.payload().text()).isEqualTo((i + ",").repeat(i * 9));
            });
  }

  @Test
  void undeployingFlushesAndLeavesNoThread() throws Exception {
    Path file = directory.resolve("t.csv.gz");
    deploy(
        HrrsFilter.builder().output(file).enabled(true).flushInterval(Duration.ofHours(1)).build());
    post(3);
    await().until(() -> filter.recorder().getQueue() + filter.recorder().getRecorded() == 3);
    assertThat(recorderThreadIsAlive()).isTrue();
    undeploy();
    assertThat(load(file)).hasSize(3);
    assertThat(recorderThreadIsAlive()).isFalse();
  }

  @Test
  void aPipeWorksAndOneWithNoReaderHoldsUpNeitherRequestsNorUndeploying() throws Exception {
    Path pipe = Prerequisites.fifo(directory.resolve("pipe"));
    deploy(HrrsFilter.builder().output(pipe).enabled(true).build());
    get("/first");
    try (BufferedReader reader = Files.newBufferedReader(pipe)) {
      assertThat(reader.readLine()).contains("\tfirst\tGET\t");
    }
    get("/broken-pipe");
    recordedOf(2);
    post(30);
    undeploy();
    recordedOf(32);
    assertThat(recorderThreadIsAlive()).isFalse();
  }

  @Test
  void aDisabledFilterAllocatesNothing() throws Exception {
    com.sun.management.ThreadMXBean threads =
        (com.sun.management.ThreadMXBean) ManagementFactory.getThreadMXBean();
    BlockingQueue<Long> allocated = new LinkedBlockingQueue<>();
    FilterChain nothing = (request, response) -> {};
    deploy(
        new HrrsFilter(recording().enabled(false)) {
          @Override
          public void doFilter(ServletRequest request, ServletResponse response, FilterChain chain)
              throws IOException, ServletException {
            super.doFilter(request, response, nothing);
            long before = threads.getCurrentThreadAllocatedBytes();
            for (int i = 0; i < 1000; i++) {
              super.doFilter(request, response, nothing);
            }
            allocated.add((threads.getCurrentThreadAllocatedBytes() - before) / 1000);
            chain.doFilter(request, response);
          }
        });
    post(1);
    assertThat(allocated.take()).as("bytes for each request").isZero();
  }
}
