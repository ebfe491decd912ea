package com.example.outside;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.tngtech.archunit.core.importer.ClassFileImporter;
import dev.hrrs.api.Accounting;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.HttpRequestRecordReader;
import dev.hrrs.api.HttpRequestRecordWriter;
import dev.hrrs.api.ReadOptions;
import dev.hrrs.distiller.Distiller;
import dev.hrrs.pipeline.Pipeline;
import dev.hrrs.records.Records;
import dev.hrrs.replayer.Replayer;
import dev.hrrs.testing.ScriptedServer;
import dev.hrrs.testing.Traffic;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A store and a format of somebody else's, with all that they can do through the public types. */
class OutsideExtensionTest {
  @TempDir Path directory;
  private final String name = "q" + UUID.randomUUID();
  private final String location = "orders://" + name;
  private final List<HttpRequestRecord> queue = OrderQueue.named(name);

  /** Knows nothing of receipts. It drops {@code /1}, and changes the others. */
  private static HttpRequestRecordReader wrapped(HttpRequestRecordReader source) {
    return new HttpRequestRecordReader() {
      @Override
      public HttpRequestRecord read() throws IOException {
        HttpRequestRecord record = source.read();
        return record == null
            ? null
            : record.uri().equals("/1") ? read() : record.toBuilder().group("wrapped").build();
      }

      @Override
      public void close() throws IOException {
        source.close();
      }
    };
  }

  @Test
  void onlyPublicTypesAreUsed() {
    noClasses()
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("dev.hrrs..internal..", "dev.hrrs..spi..")
        .check(new ClassFileImporter().importPackagesOf(getClass()));
  }

  @Test
  void aPipelineGoesFromTheStoreToTheFormatAndBack() throws IOException {
    queue.addAll(Traffic.records(0, 3));
    Path file = directory.resolve("t.paths.gz");
    List<String> notices = new ArrayList<>();

    try (Pipeline pipeline =
        Pipeline.from(location)
            .redact("param:key")
            .transform(
                record -> List.of(record, record.toBuilder().uri("/again?key=hunter2").build()))
            .set("http-disallow-url", "^/1")
            .to(file.toString())
            .notices(notices::add)
            .build()) {
      assertThat(pipeline.run()).isEqualTo(new Accounting(4, 1, Map.of(), 2));
    }
    assertThat(queue).isEmpty();
    assertThat(notices).anyMatch(notice -> notice.startsWith("redaction replaced 2 values"));

    try (Pipeline back =
        Pipeline.from(file.toString()).to(location).notices(notices::add).build()) {
      back.run();
    }
    assertThat(queue)
        .extracting(HttpRequestRecord::uri)
        .hasSize(4)
        .contains("/0", "/2")
        .noneMatch(uri -> uri.contains("hunter2"));
  }

  @Test
  void aMistypedSettingIsNamed() {
    assertThatThrownBy(() -> Pipeline.from(location).set("redakt", "pii"))
        .hasMessageContaining("no setting 'redakt'");
  }

  @Test
  void whatAnOutputLostIsNotAcknowledgedEvenThroughAWrapper() throws IOException {
    queue.addAll(Traffic.records(0, 4));
    HttpRequestRecordWriter full =
        new HttpRequestRecordWriter() {
          private boolean written;

          @Override
          public void write(HttpRequestRecord record) {
            written = true;
          }

          @Override
          public void flush() throws IOException {
            if (written) {
              throw new IOException("the disk is full");
            }
          }

          @Override
          public void close() {}
        };

    try (HttpRequestRecordReader reader = wrapped(Records.read(location))) {
      assertThatThrownBy(() -> new Distiller(List::of).distill(reader, full))
          .hasMessageContaining("the disk is full");
    }

    assertThat(queue).extracting(HttpRequestRecord::uri).contains("/0", "/2", "/3");
  }

  @Test
  void aReplayAcknowledgesARequestOnceEveryTargetHasAnswered() throws Exception {
    queue.addAll(Traffic.records(0, 4));
    List<Boolean> queuedWhenAsked = new CopyOnWriteArrayList<>();
    ScriptedServer.Script script =
        (request, reply) -> {
          queuedWhenAsked.add(
              queue.stream().anyMatch(record -> record.uri().equals(request.target())));
          reply.send(200, "");
        };

    try (ScriptedServer first = new ScriptedServer(script);
        ScriptedServer second = new ScriptedServer(script);
        HttpRequestRecordReader reader = wrapped(Records.read(location))) {
      Replayer.to(first.url()).target(second.url()).maxSpeed().build().replay(reader);
    }

    assertThat(queuedWhenAsked).hasSize(6).containsOnly(true);
    assertThat(queue).isEmpty();
  }

  @Test
  void aPlainReaderAcknowledgesWhatItWasGivenAndNoMore() throws IOException {
    queue.addAll(Traffic.records(0, 4));

    try (HttpRequestRecordReader reader = Records.read(location)) {
      Traffic.read(reader, 2);
      assertThat(queue).isEqualTo(Traffic.records(1, 4));
    }

    assertThat(queue).isEqualTo(Traffic.records(2, 4));
  }

  @Test
  void aPipelineFeedsAReplay() throws Exception {
    Path file = Files.writeString(directory.resolve("list"), "fetch> /v1/a\n");

    try (ScriptedServer server = new ScriptedServer();
        Pipeline pipeline =
            Pipeline.from(file.toString()).set("http-rewrite-url", "^/v1:/v2").build()) {
      Replayer.to(server.url()).build().replay(pipeline::open);

      assertThat(server.targets()).containsExactly("/v2/a");
    }
  }

  @Test
  void aSenderIsAcknowledgedWhileAWrapperBlocks() throws Exception {
    String address = "tcp://127.0.0.1:" + ScriptedServer.closedPort();
    AtomicBoolean stopping = new AtomicBoolean();
    try (HttpRequestRecordReader reader =
            wrapped(
                Records.read(
                    List.of(address), ReadOptions.DEFAULTS.withStopSignal(stopping::get)));
        HttpRequestRecordWriter writer = Records.write(location)) {
      Future<Accounting> copy =
          Traffic.meanwhile(() -> new Distiller(List::of).distill(reader, writer));

      Traffic.write(Records.write(address), Traffic.records(0, 4));

      assertThat(queue).hasSize(3);
      stopping.set(true);
      assertThat(copy.get().delivered()).isEqualTo(3);
    }
  }

  @Test
  void aSwitchThatIsSetToFalseIsOff() throws IOException {
    try (Pipeline pipeline =
        Pipeline.from("tcp://0.0.0.0:28020")
            .set("insecure-listen", "false")
            .set("follow", "false")
            .build()) {
      assertThatThrownBy(pipeline::open).hasMessageContaining("insecure-listen");
    }
  }

  @Test
  void aPipelineThatWasStoppedGivesNothingHalfRedacted() throws IOException {
    Path file = Files.writeString(directory.resolve("list"), "fetch> /a?key=hunter2\n");

    try (Pipeline pipeline =
        Pipeline.from(file.toString()).redact("param:key").notices(notice -> {}).build()) {
      pipeline.stop();

      assertThat(Traffic.readAll(pipeline.open())).isEmpty();
    }
  }
}
