package dev.hrrs.junit;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hrrs.testing.ScriptedServer;
import jakarta.servlet.http.HttpSession;
import java.net.CookieManager;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.platform.engine.TestExecutionResult;
import org.junit.platform.engine.discovery.DiscoverySelectors;
import org.junit.platform.testkit.engine.EngineTestKit;
import org.junit.platform.testkit.engine.Events;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.SpringBootConfiguration;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.test.context.SpringBootTest;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.RestController;
import org.springframework.web.client.RestClient;

/** Records an application, stops its service, and runs a user's test class on the recording. */
class RecordedSessionsTest {
  private static final String RECORDING = "target/sessions.csv";
  private static volatile String currency = "EUR";
  private static volatile int charges = 1;
  private static volatile String serviceUrl = "";

  @SpringBootConfiguration
  @EnableAutoConfiguration
  @RestController
  static class Application {
    private final RestClient client;

    Application(RestClient.Builder builder) {
      client = builder.build();
    }

    @PostMapping("/login")
    void logIn(@RequestParam String user, HttpSession session) {
      session.setAttribute("user", user);
    }

    @PostMapping("/pay")
    Map<String, String> pay(HttpSession session) {
      List<String> receipts =
          IntStream.range(0, charges)
              .mapToObj(
                  n ->
                      client
                          .post()
                          .uri(serviceUrl + "/charges")
                          .body(Map.of("user", session.getAttribute("user")))
                          .exchange((request, response) -> response.bodyTo(String.class)))
              .toList();
      return Map.of("receipt", receipts.get(0), "currency", currency);
    }
  }

  @SpringBootTest(
      classes = Application.class,
      webEnvironment = SpringBootTest.WebEnvironment.RANDOM_PORT,
      properties = {
        "logging.level.root=off",
        "spring.main.banner-mode=off",
        "server.address=127.0.0.1"
      })
  static class UsersClass {
    @RecordedSessions(RECORDING)
    void answersAsRecorded() {}
  }

  private static Events run() {
    return EngineTestKit.engine("junit-jupiter")
        .selectors(DiscoverySelectors.selectClass(UsersClass.class))
        .execute()
        .allEvents();
  }

  private static List<String> failures() {
    return run()
        .failed()
        .map(
            event ->
                event
                    .getRequiredPayload(TestExecutionResult.class)
                    .getThrowable()
                    .orElseThrow()
                    .toString())
        .toList();
  }

  private static void recordTwoSessions() throws Exception {
    Files.deleteIfExists(Path.of(RECORDING));
    Files.deleteIfExists(Path.of("target/sessions.accepted.jsonl"));
    try (ScriptedServer service =
            new ScriptedServer(
                (request, reply) -> reply.send(200, "paid by " + request.body().length()));
        ConfigurableApplicationContext application =
            SpringApplication.run(
                Application.class,
                "--server.port=0",
                "--server.address=127.0.0.1",
                "--logging.level.root=off",
                "--spring.main.banner-mode=off",
                "--hrrs.enabled=true",
                "--hrrs.outgoing=true",
                "--hrrs.output=" + RECORDING)) {
      serviceUrl = service.url();
      for (String user : List.of("ann", "bruno")) {
        HttpClient browser =
            HttpClient.newBuilder()
                .version(HttpClient.Version.HTTP_1_1)
                .cookieHandler(new CookieManager())
                .build();
        for (String path : List.of("/login?user=" + user, "/pay")) {
          browser.send(
              HttpRequest.newBuilder(
                      URI.create(
                          "http://127.0.0.1:"
                              + application.getEnvironment().getProperty("local.server.port")
                              + path))
                  .POST(HttpRequest.BodyPublishers.noBody())
                  .build(),
              HttpResponse.BodyHandlers.discarding());
        }
      }
    }
  }

  @AfterEach
  void stopAccepting() {
    System.clearProperty("hrrs.accept");
  }

  @Test
  void eachSessionIsATestThatShowsItsDiffAndCanBeAccepted() throws Exception {
    recordTwoSessions();
    assertThat(failures()).isEmpty();
    assertThat(
            run()
                .succeeded()
                .filter(event -> event.getTestDescriptor().isTest())
                .map(event -> event.getTestDescriptor().getDisplayName()))
        .containsExactly("session 1: POST /login and 1 more", "session 2: POST /login and 1 more");

    currency = "USD";
    assertThat(failures())
        .hasSize(2)
        .allSatisfy(
            message ->
                assertThat(message).contains("$.currency", "EUR", "USD", "-Dhrrs.accept=true"));
    System.setProperty("hrrs.accept", "true");
    assertThat(failures()).isEmpty();
    stopAccepting();
    assertThat(failures()).isEmpty();

    charges = 2;
    System.setProperty("hrrs.accept", "true");
    assertThat(failures())
        .hasSize(2)
        .allSatisfy(
            message -> assertThat(message).contains("call POST", "/charges", "cannot be accepted"));
  }
}
