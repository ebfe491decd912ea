package dev.hrrs.system.boot;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.records.Records;
import dev.hrrs.testing.Broker;
import dev.hrrs.testing.Frames;
import dev.hrrs.testing.Program;
import dev.hrrs.testing.ScriptedServer;
import dev.hrrs.testing.Traffic;
import java.io.ByteArrayOutputStream;
import java.io.File;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** An application's BOM decides the versions of our dependencies, and not we. */
class BootLinesIT {
  private static final String SERVLET_JARS =
      "tomcat-embed-(core|websocket).*|spring-webmvc.*|spring-boot-(starter-)?(webmvc|tomcat|servlet).*";

  private static Broker broker;
  @TempDir Path directory;

  @BeforeAll
  static void startBroker() throws Exception {
    broker = new Broker();
  }

  @AfterAll
  static void stopBroker() throws Exception {
    broker.close();
  }

  @ParameterizedTest
  @EnumSource
  void everyMemberThatWeUseExists(BootLine line) throws Exception {
    assertThat(Linkage.missingFrom(line.jars())).isEmpty();
  }

  @ParameterizedTest
  @EnumSource
  void everyLibraryDoesWhatItsDocsShow(BootLine line) throws Exception {
    Traffic.write(Records.write(directory.resolve("traffic.csv")), Traffic.records(0, 3));
    Files.writeString(
        directory.resolve("clean.js"),
        "function transform(input) { return input.toBuilder().setUri('/clean').build(); }");
    Files.write(
        directory.resolve("traffic.pcap"),
        Frames.pcap(101, List.of(new Frames.Talk(2, 0, 0).client("GET /seen HTTP/1.1\r\n\r\n"))));
    // Less than our batches would be, were they not fitted to it.
    String topic = broker.topic(1, Map.of("max.message.bytes", "65536"));

    try (ScriptedServer server = new ScriptedServer()) {
      Program.Result tour =
          Program.java(
                  directory,
                  "-cp",
                  line.classPath(),
                  LibraryTour.class.getName(),
                  server.url(),
                  topic,
                  "tcp://127.0.0.1:" + ScriptedServer.closedPort())
              .await();

      assertThat(tour.code()).as(tour.err()).isZero();
      assertThat(tour.out().lines())
          .contains(
              "distilled /clean",
              "captured /seen",
              "piped 3",
              "error rate 0.0",
              "compared 3",
              "proxied 3",
              "received 6",
              "stored 3000")
          .filteredOn(text -> text.startsWith("redacted "))
          .singleElement()
          .asString()
          .contains("Authorization")
          .doesNotContain("hunter2");
      assertThat(server.targets()).hasSize(12).containsOnly("/clean");
    }
  }

  @ParameterizedTest
  @EnumSource
  void afterAotProcessingThePropertiesOfTheRunDecide(BootLine line) throws Exception {
    Program.Result processed =
        Program.java(
                directory,
                "-cp",
                line.classPath(),
                "org.springframework.boot.SpringApplicationAotProcessor",
                BareApplication.class.getName(),
                "sources",
                "resources",
                "classes",
                "shop",
                "shop")
            .await();
    assertThat(processed.code()).as(processed.out() + processed.err()).isZero();
    Path classes = Files.createDirectories(directory.resolve("classes"));
    String classPath = line.classPath() + File.pathSeparator + classes;
    ByteArrayOutputStream errors = new ByteArrayOutputStream();
    try (Stream<Path> files = Files.walk(directory.resolve("sources"))) {
      String[] arguments =
          Stream.concat(
                  Stream.of("-proc:none", "-cp", classPath, "-d", classes.toString()),
                  files.filter(Files::isRegularFile).map(Path::toString))
              .toArray(String[]::new);
      int code = ToolProvider.getSystemJavaCompiler().run(null, errors, errors, arguments);
      assertThat(code).as(errors.toString(StandardCharsets.UTF_8)).isZero();
    }

    assertThat(run(classPath, "-Dspring.aot.enabled=true"))
        .contains("AOT-processed", "/hrrs gave 404")
        .doesNotContain("hrrs:");
    assertThat(
            run(
                classPath,
                "-Dspring.aot.enabled=true",
                "-Dhrrs.output=t.csv",
                "-Dhrrs.enabled=true"))
        .contains("AOT-processed", "/hrrs gave 200");
    assertThat(Traffic.readAll(Records.read(directory.resolve("t.csv"))))
        .extracting(HttpRequestRecord::uri)
        .containsExactly("/hi");
  }

  @ParameterizedTest
  @EnumSource
  void aWebFluxApplicationNeedsNoServletApi(BootLine line) throws Exception {
    assertThat(
            run(
                line.classPathWithout(SERVLET_JARS),
                "-Dhrrs.output=t.csv",
                "-Dhrrs.enabled=true",
                "-Dhrrs.outgoing=true"))
        .contains("Netty", "/hi gave 404", "/hrrs gave 200")
        .doesNotContain("nothing will be recorded");
    assertThat(Traffic.readAll(Records.read(directory.resolve("t.csv"))))
        .extracting(HttpRequestRecord::uri)
        .containsExactly("/hi");
  }

  private String run(String classPath, String... properties) throws Exception {
    Program.Result result =
        Program.java(
                directory,
                Stream.concat(
                        Stream.of(properties),
                        Stream.of(
                            "-Dserver.port=0",
                            "-Dserver.address=127.0.0.1",
                            "-cp",
                            classPath,
                            BareApplication.class.getName()))
                    .toArray())
            .await();
    assertThat(result.code()).as(result.out() + result.err()).isZero();
    return result.out();
  }
}
