package dev.hrrs.spring;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.HttpRequestRecordReader;
import dev.hrrs.api.Payload;
import dev.hrrs.recorder.spi.RecorderSettings;
import dev.hrrs.records.Records;
import dev.hrrs.servlet.HrrsFilter;
import dev.hrrs.servlet.HrrsFilterBuilder;
import io.micrometer.core.instrument.MeterRegistry;
import jakarta.servlet.http.HttpServletRequest;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.net.URL;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnWebApplication;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.security.config.Customizer;
import org.springframework.security.config.annotation.web.builders.HttpSecurity;
import org.springframework.security.web.SecurityFilterChain;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.RestController;
import org.springframework.web.multipart.MultipartFile;

/** A real application, with Spring Security in front of all but {@code /open}. */
class StarterTest {
  @TempDir Path directory;

  private ConfigurableApplicationContext application;

  @EnableAutoConfiguration
  @RestController
  static class Application {
    @Bean
    @ConditionalOnWebApplication
    SecurityFilterChain security(HttpSecurity http) throws Exception {
      return http.authorizeHttpRequests(
              requests ->
                  requests
                      .requestMatchers("/open/**", "/error")
                      .permitAll()
                      .anyRequest()
                      .authenticated())
          .csrf(csrf -> csrf.ignoringRequestMatchers("/open/**"))
          .httpBasic(Customizer.withDefaults())
          .build();
    }

    @GetMapping("/open/users/{id}")
    Callable<String> user(@PathVariable int id) {
      return () -> "user " + id;
    }

    @PostMapping("/open/upload")
    String upload(@RequestParam MultipartFile file) throws IOException {
      return new String(file.getBytes(), UTF_8);
    }
  }

  static class OwnFilter {
    @Bean
    HrrsFilter ownFilter(HrrsFilterBuilder builder) {
      return new SpringHrrsFilter(builder) {
        @Override
        protected String createRequestId(HttpServletRequest request) {
          return "own";
        }
      };
    }
  }

  private void start(List<Class<?>> more, String... properties) {
    application =
        SpringApplication.run(
            Stream.concat(Stream.of(Application.class), more.stream()).toArray(Class<?>[]::new),
            Stream.concat(
                    Stream.of(
                        "server.port=0",
                        "server.address=127.0.0.1",
                        "logging.level.root=off",
                        "spring.main.banner-mode=off"),
                    Arrays.stream(properties))
                .map(
                    property ->
                        "--" + property.replace("FILE", directory.resolve("t.csv").toString()))
                .toArray(String[]::new));
  }

  @AfterEach
  void stop() {
    if (application != null) {
      application.close();
    }
  }

  private HttpResponse<String> call(String method, String path, String body, String... headers)
      throws Exception {
    HttpRequest.Builder request =
        HttpRequest.newBuilder(
                URI.create(
                    "http://127.0.0.1:"
                        + application.getEnvironment().getProperty("local.server.port")
                        + path))
            .method(method, HttpRequest.BodyPublishers.ofString(body));
    return HttpClient.newHttpClient()
        .send(
            (headers.length == 0 ? request : request.headers(headers)).build(),
            HttpResponse.BodyHandlers.ofString());
  }

  private Map<String, HttpRequestRecord> recorded(int count) throws IOException {
    HrrsFilter filter = application.getBean(HrrsFilter.class);
    await().until(() -> filter.flush() && filter.recorder().getRecorded() == count);
    Map<String, HttpRequestRecord> byGroup = new HashMap<>();
    try (HttpRequestRecordReader reader = Records.read(directory.resolve("t.csv"))) {
      for (HttpRequestRecord record = reader.read(); record != null; record = reader.read()) {
        byGroup.put(record.group(), record);
      }
    }
    return byGroup;
  }

  @Test
  void theOutputIsAllItTakesAndItRunsAheadOfSecurity() throws Exception {
    start(List.of(), "hrrs.output=FILE");
    assertThat(call("PUT", "/hrrs?enabled=true", "").statusCode()).isEqualTo(204);
    assertThat(call("GET", "/hrrs", "", "X-Forwarded-For", "192.0.2.1").statusCode())
        .isEqualTo(403);
    call("GET", "/open/users/7", "");
    HttpResponse<String> refused =
        call("POST", "/private/x", "a=1", "Content-Type", "application/x-www-form-urlencoded");
    HttpResponse<String> missing = call("GET", "/open/none", "");
    call(
        "POST",
        "/open/upload",
        String.join(
            "\r\n",
            "--b",
            "Content-Disposition: form-data; name=\"file\"; filename=\"f\"",
            "",
            "content",
            "--b--",
            ""),
        "Content-Type",
        "multipart/form-data; boundary=b");

    Map<String, HttpRequestRecord> records = recorded(4);
    assertThat(records)
        .containsOnlyKeys("/open/users/{id}", "private.x", "open.none", "/open/upload");
    assertThat(records.get("/open/users/{id}").response().payload())
        .isEqualTo(Payload.of("user 7"));
    assertThat(records.get("private.x").payload()).isEqualTo(Payload.of("a=1"));
    assertThat(records.get("private.x").response().status())
        .isEqualTo(refused.statusCode())
        .isIn(401, 403);
    assertThat(records.get("open.none").response().payload()).isEqualTo(Payload.of(missing.body()));
    assertThat(records.get("/open/upload").payload().text()).contains("\r\n\r\ncontent\r\n--b--");

    MeterRegistry meters = application.getBean(MeterRegistry.class);
    assertThat(meters.get("hrrs.recorded").functionCounter().count()).isEqualTo(4);
    assertThat(meters.get("hrrs.dropped").tag("reason", "output").functionCounter().count())
        .isZero();
  }

  @Test
  void securityCanBeLeftToTheApplicationAndTheFilterReplaced() throws Exception {
    start(
        List.of(OwnFilter.class),
        "hrrs.output=FILE",
        "hrrs.enabled=true",
        "hrrs.applicationSecurity=true",
        "hrrs.endpoint-path=/admin/hrrs",
        "hrrs.exclude-paths[0]=/open/a",
        "hrrs.exclude-paths[1]=/open/b",
        "spring.security.user.password=p");
    assertThat(call("GET", "/admin/hrrs", "").statusCode()).isEqualTo(401);
    assertThat(
            call(
                    "GET",
                    "/admin/hrrs",
                    "",
                    "Authorization",
                    "Basic dXNlcjpw",
                    "X-Forwarded-For",
                    "192.0.2.1")
                .statusCode())
        .isEqualTo(200);
    call("GET", "/open/b", "");
    call("GET", "/open/c", "");
    assertThat(recorded(1).get("open.c").id()).isEqualTo("own");
  }

  @Test
  void theDependencyAloneChangesNothing() {
    start(List.of());
    assertThat(application.getBeansOfType(HrrsFilter.class)).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({
    "hrrs.responses=all,responses",
    "hrrs.exclude-path=/x,exclude-path",
    "hrrs.enabled=true,output"
  })
  void anInvalidPropertyFailsTheStartUpByName(String property, String name) {
    assertThatThrownBy(() -> start(List.of(), property))
        .hasStackTraceContaining("setting '" + name + "'");
  }

  @Test
  void everySettingHasMetadataForIdes() throws IOException {
    List<String> described = new ArrayList<>();
    for (URL file :
        Collections.list(
            getClass()
                .getClassLoader()
                .getResources("META-INF/spring-configuration-metadata.json"))) {
      try (InputStream json = file.openStream()) {
        Pattern.compile("\"name\": \"hrrs\\.([^\"]+)\", \"type\"")
            .matcher(new String(json.readAllBytes(), UTF_8))
            .results()
            .forEach(match -> described.add(match.group(1)));
      }
    }
    assertThat(described)
        .containsExactlyInAnyOrderElementsOf(
            Stream.concat(RecorderSettings.names().stream(), Stream.of("endpoint-path")).toList());
  }

  @Test
  void forwardingHeadersAreRecordedAsTheyCameAndNotAsTheyWereApplied() throws Exception {
    start(
        List.of(),
        "hrrs.output=FILE",
        "hrrs.enabled=true",
        "server.forward-headers-strategy=framework",
        "server.servlet.context-path=/shop",
        "hrrs.exclude-paths=/shop/open/secret");
    String[] forwarded = {
      "X-Forwarded-Prefix",
      "/edge",
      "X-Forwarded-Proto",
      "https",
      "X-Forwarded-For",
      "192.0.2.1",
      "Forwarded",
      "for=192.0.2.1;proto=https"
    };

    call("GET", "/shop/open/secret", "", forwarded);
    call("GET", "/shop/open/none?a=1", "", forwarded);

    HttpRequestRecord record = recorded(1).get("shop.open.none");
    assertThat(record.uri()).isEqualTo("/shop/open/none?a=1");
    assertThat(record.scheme()).isEqualTo("http");
    assertThat(record.headers().first("X-Forwarded-Prefix")).isEqualTo("/edge");
    assertThat(record.headers().first("X-Forwarded-For")).isEqualTo("192.0.2.1");
  }

  @Test
  void anUnusablePathIsNamedInTheFailureOfTheStartUp() throws IOException {
    Files.createFile(directory.resolve("t.csv"));

    assertThatThrownBy(() -> start(List.of(), "hrrs.output=FILE/below.csv"))
        .rootCause()
        .hasMessageContaining("t.csv is not a directory");
  }

  @ParameterizedTest
  @CsvSource({
    "spring.main.web-application-type=none,needs a web application",
    "spring.autoconfigure.exclude=dev.hrrs.spring.HrrsAutoConfiguration,HrrsAutoConfiguration is"
        + " not in use",
    "hrrs.output=FILE.zst,zstd-jni"
  })
  void aStartUpThatCanRecordNothingSaysWhy(String property, String why) throws IOException {
    Path log = directory.resolve("log");
    start(
        List.of(),
        "logging.level.dev.hrrs=warn",
        "logging.threshold.console=off",
        "logging.file.name=" + log,
        property,
        property.startsWith("hrrs.") ? "hrrs.enabled=true" : "hrrs.output=FILE");

    assertThat(Files.readString(log)).contains("nothing", why);
  }
}
