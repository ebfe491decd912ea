package dev.hrrs.spring;

import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.Arrays;
import java.util.stream.Stream;
import org.springframework.boot.SpringApplication;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.support.GenericApplicationContext;
import org.springframework.util.ClassUtils;

/** A Spring application on a free port of loopback. */
final class RunningApplication implements AutoCloseable {
  private static final HttpClient CLIENT =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
  final ConfigurableApplicationContext context;

  RunningApplication(Class<?> source, String... properties) {
    SpringApplication application = new SpringApplication(source);
    // Boot would sooner take Tomcat, which is on the class path too.
    application.addInitializers(
        starting -> {
          if (starting.getClass().getSimpleName().contains("Reactive")) {
            ((GenericApplicationContext) starting).registerBean(nettyFactory());
          }
        });
    context =
        application.run(
            Stream.concat(
                    Stream.of(
                        "server.port=0",
                        "server.address=127.0.0.1",
                        "server.shutdown=immediate",
                        "logging.level.root=off",
                        "spring.main.banner-mode=off"),
                    Arrays.stream(properties))
                .map(property -> "--" + property)
                .toArray(String[]::new));
  }

  private static Class<?> nettyFactory() {
    String ofBoot4 = "org.springframework.boot.reactor.netty.NettyReactiveWebServerFactory";
    return ClassUtils.resolveClassName(
        ClassUtils.isPresent(ofBoot4, null)
            ? ofBoot4
            : "org.springframework.boot.web.embedded.netty.NettyReactiveWebServerFactory",
        null);
  }

  int port() {
    return context.getEnvironment().getRequiredProperty("local.server.port", Integer.class);
  }

  HttpResponse<String> call(String method, String path, String body, String... headers) {
    HttpRequest.Builder request =
        HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + port() + path))
            .method(method, HttpRequest.BodyPublishers.ofString(body));
    return CLIENT
        .sendAsync(
            (headers.length == 0 ? request : request.headers(headers)).build(),
            HttpResponse.BodyHandlers.ofString())
        .join();
  }

  @Override
  public void close() {
    context.close();
  }
}
