package dev.hrrs.servlet;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.records.Records;
import dev.hrrs.testing.Traffic;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.EnumSet;
import java.util.List;
import java.util.concurrent.Callable;
import javax.servlet.DispatcherType;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.web.servlet.FilterRegistrationBean;
import org.springframework.boot.web.servlet.ServletRegistrationBean;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.core.Ordered;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.RestController;

class Boot2Test {
  @EnableAutoConfiguration
  @RestController
  static class Application {
    @Bean
    FilterRegistrationBean<HrrsFilter> hrrsFilter(@Value("${file}") String file) {
      FilterRegistrationBean<HrrsFilter> registration =
          new FilterRegistrationBean<>(
              HrrsFilter.builder().output(file).redact("credentials").build());
      registration.setOrder(Ordered.HIGHEST_PRECEDENCE + 10);
      registration.setDispatcherTypes(EnumSet.allOf(DispatcherType.class));
      return registration;
    }

    @Bean
    ServletRegistrationBean<HrrsServlet> hrrsServlet() {
      return new ServletRegistrationBean<>(new HrrsServlet(), "/hrrs");
    }

    @PostMapping("/login")
    Callable<String> logIn(@RequestParam String user) {
      return () -> "hello " + user;
    }
  }

  private static HttpResponse<String> call(String method, String url, String form)
      throws Exception {
    return HttpClient.newHttpClient()
        .send(
            HttpRequest.newBuilder(URI.create(url))
                .header("Content-Type", "application/x-www-form-urlencoded")
                .method(method, HttpRequest.BodyPublishers.ofString(form))
                .build(),
            HttpResponse.BodyHandlers.ofString());
  }

  @Test
  void aFormAndAnErrorPageAreRecordedAndRedacted(@TempDir Path directory) throws Exception {
    Path file = directory.resolve("t.jsonl");
    String errorPage;
    try (ConfigurableApplicationContext application =
        SpringApplication.run(
            Application.class,
            "--server.port=0",
            "--server.address=127.0.0.1",
            "--spring.main.banner-mode=off",
            "--logging.level.root=off",
            "--file=" + file)) {
      String url =
          "http://127.0.0.1:" + application.getEnvironment().getProperty("local.server.port");
      assertThat(call("PUT", url + "/hrrs?enabled=true", "").statusCode()).isEqualTo(204);
      assertThat(call("POST", url + "/login", "user=ann&password=hunter2").body())
          .isEqualTo("hello ann");
      errorPage = call("POST", url + "/absent", "").body();
      assertThat(call("POST", url + "/hrrs", "").statusCode()).isEqualTo(204);
    }
    List<HttpRequestRecord> records = Traffic.readAll(Records.read(file));
    assertThat(records)
        .extracting(record -> record.response().payload().text())
        .containsExactlyInAnyOrder("hello ann", errorPage);
    assertThat(Files.readString(file)).contains("user=ann&password=").doesNotContain("hunter2");
  }
}
