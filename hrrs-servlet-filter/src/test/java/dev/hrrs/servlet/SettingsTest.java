package dev.hrrs.servlet;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.Payload;
import dev.hrrs.api.RecordedResponse;
import jakarta.servlet.http.HttpServletRequest;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SettingsTest extends FilterTest {
  @Test
  void initParamsSetItUpAndItIsOffUntilEnabled() throws Exception {
    Path file = directory.resolve("new/traffic.csv");
    deploy(
        Deployment.On.TOMCAT,
        new HrrsFilter(),
        Map.of("output", file.toString(), "max-payload-size", " 4 "));
    get("/before");
    filter.setEnabled(true);
    server.call("POST /in/stream", "0123456789");
    await().until(() -> filter.recorder().getRecorded() == 1);
    assertThat(load(file))
        .singleElement()
        .satisfies(
            record -> {
              assertThat(record.payload())
                  .isEqualTo(Payload.of("0123").withState(Payload.State.CUT, 6));
              assertThat(record.response().payload())
                  .isEqualTo(Payload.of("POST").withState(Payload.State.CUT, 24));
            });
  }

  @ParameterizedTest
  @CsvSource({
    "responses,all",
    "enabled,yes",
    "max-payload-size,ten",
    "max-memory,1",
    "flush-interval,1",
    "sample,150%",
    "include-paths,api",
    "methods,G T",
    "content-types,json",
    "rotate-count,-1",
    "token,''",
    "ouptut,x"
  })
  void anInvalidSettingIsNamed(String name, String value) {
    assertThatThrownBy(() -> HrrsFilter.builder().set(name, value).build())
        .hasMessageContaining("setting '" + name + "'");
  }

  // Since Servlet 6 {
  @Test
  void anUnusableOutputFailsTheStartUp() throws IOException {
    Path file = Files.createFile(directory.resolve("file"));
    for (Map<String, String> params :
        List.of(
            Map.<String, String>of(),
            Map.of("output", file + "/below.csv"),
            Map.of("output", directory.toString()))) {
      assertThatThrownBy(() -> deploy(Deployment.On.JETTY, new HrrsFilter(), params))
          .hasStackTraceContaining("invalid setting 'output'");
    }
  }

  // }

  @Test
  void pathsMethodsAndContentTypesChoose() throws Exception {
    deploy(
        recording()
            .includePaths("/api/*", "*.css")
            .excludePaths("/api/secret/**")
            .excludeMethods("delete")
            .contentTypes("text/*")
            .build());
    get("/api", "/api/a/b", "/apiary", "/x/y.css", "/api/secret/1", "/api/%73ecret;x/1");
    server.call("DELETE /api/1", "");
    server.call("POST /api/text", "x", "Content-Type: Text/Plain; charset=UTF-8");
    server.call("POST /api/png", "x", "Content-Type: image/png");
    assertThat(recordedOf(9))
        .containsExactlyInAnyOrder("/api", "/api/a/b", "/x/y.css", "/api/text");
  }

  @Test
  void onlyErrorsAreKept() throws Exception {
    deploy(recording().onlyErrors(true).slowerThan(Duration.ofHours(1)).build());
    get("/fine", "/error?404", "/error?409", "/throw");
    assertThat(recordedOf(4)).containsExactlyInAnyOrder("/error?404", "/error?409", "/throw");
  }

  @Test
  void slowRequestsAreKept() throws Exception {
    deploy(recording().onlyErrors(true).slowerThan(Duration.ofNanos(1000)).build());
    get("/fine");
    assertThat(recordedOf(1)).containsExactly("/fine");
  }

  @Test
  void aSampleKeepsSomeAndCountsTheRest() throws Exception {
    deploy(recording().sample(0.5).build());
    get(Collections.nCopies(200, "/x").toArray(String[]::new));
    assertThat(recordedOf(200)).hasSizeBetween(40, 160);
  }

  @Test
  void responsesCanBeLeftOutInPartOrInFull() throws Exception {
    deploy(recording().responses(HrrsFilterBuilder.Responses.HEADERS).build());
    get("/writer?UTF-8");
    RecordedResponse response = output.next().response();
    assertThat(response.headers().all("X-Twice")).hasSize(2);
    assertThat(response.payload()).isEqualTo(Payload.EMPTY.withState(Payload.State.UNREAD, 0));
    undeploy();
    deploy(recording().responses(HrrsFilterBuilder.Responses.NONE).build());
    get("/writer?UTF-8");
    assertThat(output.next().response()).isNull();
  }

  @Test
  void theOriginalsHooksDecide() throws Exception {
    deploy(
        new HrrsFilter(recording()) {
          @Override
          protected boolean isRequestRecordable(HttpServletRequest request) {
            return !request.getRequestURI().equals("/no");
          }

          @Override
          protected int getMaxRecordablePayloadByteCount() {
            return 1;
          }

          @Override
          protected String createRequestGroupName(HttpServletRequest request) {
            return "my." + super.createRequestGroupName(request);
          }

          @Override
          protected String createRequestId(HttpServletRequest request) {
            return "id";
          }

          @Override
          protected HttpRequestRecord filterRecord(HttpRequestRecord record) {
            return record.uri().equals("/drop")
                ? null
                : record.toBuilder().uri("/" + Thread.currentThread().getName()).build();
          }
        });
    get("/no", "/drop");
    server.call("POST /in/stream?x", "abc");
    assertThat(recordedOf(3)).containsExactly("/hrrs-recorder");
    assertThat(output.next())
        .extracting(
            HttpRequestRecord::id, HttpRequestRecord::group, record -> record.payload().text())
        .containsExactly("id", "my.in.stream", "a");
  }

  @Test
  void rulesAndRedactionApplyBeforeAnythingIsWritten() throws Exception {
    deploy(
        recording()
            .set("redact", "credentials, regex:a{2,3}")
            .set("http-disallow-url", "^/health")
            .build());
    get("/health");
    server.call("POST /in/stream?token=t0ps3cret&q=aaa", "binary", "Content-Type: image/png");
    HttpRequestRecord record = output.next();
    assertThat(record.uri()).matches("/in/stream\\?token=r0\\w{18}&q=r0\\w{18}");
    assertThat(record.payload().text()).contains("IHDR").doesNotContain("binary");
    assertThat(filter.recorder().getBodiesRemoved()).isEqualTo(1);
  }

  @Test
  void theOriginalsHooksNameTheUriAndTheCharsetOfAForm() throws Exception {
    deploy(
        new HrrsFilter(recording()) {
          @Override
          protected String createRequestUri(HttpServletRequest request) {
            return "/v2" + request.getRequestURI();
          }

          @Override
          protected String getDefaultFormParameterEncoding() {
            return "UTF-8";
          }
        });
    server.call("POST /in/form", "a=%EB", "Content-Type: application/x-www-form-urlencoded");
    HttpRequestRecord record = output.next();
    assertThat(record.uri()).isEqualTo("/v2/in/form");
    assertThat(record.payload().text()).isEqualTo("a=%C3%AB");
  }
}
