package dev.hrrs.servlet;

import static dev.hrrs.testing.WireClient.request;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.Payload;
import dev.hrrs.api.Payload.State;
import dev.hrrs.testing.TransparencySuite;
import dev.hrrs.testing.WireClient;
import dev.hrrs.testing.WireMessage;
import jakarta.servlet.DispatcherType;
import jakarta.servlet.FilterRegistration;
import jakarta.servlet.ServletContext;
import java.io.IOException;
import java.net.Socket;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.AfterParameterizedClassInvocation;
import org.junit.jupiter.params.BeforeParameterizedClassInvocation;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The shared cases on each container, and those that only servlets have. */
@ParameterizedClass
@EnumSource(Deployment.On.class)
class TransparencyTest extends TransparencySuite {

  private static final MemoryOutput output = new MemoryOutput();
  private static final ProbeServlet bareApplication = new ProbeServlet();
  private static final ProbeServlet filteredApplication = new ProbeServlet();
  private static HrrsFilter filter;
  private static Deployment bare;
  private static Deployment filtered;

  private final Deployment.On container;

  TransparencyTest(Deployment.On container) {
    this.container = container;
  }

  @BeforeParameterizedClassInvocation
  static void deploy(Deployment.On container, @TempDir Path directory) throws Exception {
    filter = HrrsFilter.builder().output(output).enabled(true).build();
    bare =
        container.start(
            directory.resolve("bare"), (classes, context) -> install(context, bareApplication));
    filtered =
        container.start(
            directory.resolve("filtered"),
            (classes, context) -> {
              install(context, filteredApplication);
              Deployment.register(context, filter, Map.of());
            });
  }

  private static void install(ServletContext context, ProbeServlet application) {
    Deployment.register(context, application);
    FilterRegistration.Dynamic early = context.addFilter("early", ProbeServlet::parseEarly);
    early.setAsyncSupported(true);
    early.addMappingForUrlPatterns(EnumSet.of(DispatcherType.REQUEST), false, "/*");
  }

  @AfterParameterizedClassInvocation
  static void undeploy() throws IOException {
    bare.close();
    filtered.close();
  }

  @Override
  protected WireClient bare() {
    return bare.client();
  }

  @Override
  protected WireClient recorded() {
    return filtered.client();
  }

  @Override
  protected HttpRequestRecord nextRecord() throws InterruptedException {
    return output.next();
  }

  @Override
  protected List<String> brokenReads() throws InterruptedException {
    return List.of(bareApplication.events.take(), filteredApplication.events.take());
  }

  @Override
  protected void releaseEvent() {
    filteredApplication.nextEvent.release();
  }

  @Override
  protected boolean compresses() {
    return container == Deployment.On.TOMCAT;
  }

  @AfterEach
  void eachRequestLeftOneRecordAndNoMemory() {
    assertThat(filter.flush()).isTrue();
    List<HttpRequestRecord> extra = new ArrayList<>();
    output.records.drainTo(extra);
    assertThat(extra).isEmpty();
    assertThat(filter.recorder().getDropped().values()).containsOnly(0L);
    assertThat(List.of(filter.recorder().getMemory(), filter.recorder().getQueue()))
        .containsOnly(0L);
  }

  // Since Servlet 6 {
  @Test
  void theConnectionIsNamed() throws Exception {
    assertThat(check(request("GET /in/none", "")).connection()).isNotEmpty();
  }

  // }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "/async?args",
        "/async-dispatch",
        "/async-dispatch?args",
        "/async-twice?args",
        "/async-dispatch?at-once",
        "/async-twice?at-once",
        "/async-listeners"
      })
  void eachWayToGoAsynchronousIsRecorded(String target) throws Exception {
    anAsynchronousRequestIsRecordedWhenItCompletes(target);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "/reset-buffer",
        "/forward",
        "/include",
        "/include?/meddling",
        "/async-timeout-answered?args"
      })
  void aDispatchedResponseIsRecordedAsTheClientGotIt(String target) throws Exception {
    theResponseIsRecordedAsTheClientGotIt(target);
  }

  @Test
  void theRestOfABodyThatWasReadInPartIsUnread() throws Exception {
    assertThat(check(request("POST /in/part", "abcdefgh")).payload())
        .isEqualTo(Payload.of("abc").withState(State.UNREAD, 5));
  }

  @Test
  void aForwardsOwnQueryIsNoPartOfTheForm() throws Exception {
    assertThat(check(request("POST /forward-form", "a=1", FORM)).payload())
        .isEqualTo(Payload.of("a=1"));
  }

  @Test
  void aBodyThatIsReadTwiceIsRecordedOnce() throws Exception {
    assertThat(check(request("POST /in/twice", "abc", "X-Cache-Early: 1")).payload())
        .isEqualTo(Payload.of("abc"));
  }

  @ParameterizedTest
  @CsvSource({"/throw,500", "/error?404,404", "/async-timeout,500"})
  void aPageOfTheContainersOwnIsFlaggedAsUnread(String target, int status) throws Exception {
    assertThat(check(request("GET " + target, ""), true).response().status()).isEqualTo(status);
  }

  @Test
  void anUpgradeGoesAsItWouldHave() throws Exception {
    List<String> seen = new ArrayList<>();
    for (Deployment deployment : List.of(bare, filtered)) {
      try (Socket socket = deployment.client().connect()) {
        socket
            .getOutputStream()
            .write(
                request("GET /upgrade", "", "Upgrade: greeting", "Connection: Upgrade")
                    .getBytes(UTF_8));
        int status = new WireMessage(WireMessage.readHead(socket.getInputStream()), "").status();
        seen.add(
            status
                + (status == 101 ? new String(socket.getInputStream().readNBytes(5), UTF_8) : ""));
      }
    }
    assertThat(seen).containsOnly("101hello");
    assertThat(output.next().response().status()).isEqualTo(101);
  }
}
