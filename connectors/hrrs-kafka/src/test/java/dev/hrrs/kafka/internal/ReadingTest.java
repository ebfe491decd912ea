package dev.hrrs.kafka.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;
import static org.awaitility.Awaitility.await;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.HttpRequestRecordReader;
import dev.hrrs.api.NamedRecordings;
import dev.hrrs.api.ReadOptions;
import dev.hrrs.records.Records;
import dev.hrrs.records.spi.Base64Line;
import dev.hrrs.testing.Broker;
import dev.hrrs.testing.ScriptedServer;
import dev.hrrs.testing.Traffic;
import java.net.URI;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.Test;

class ReadingTest extends BrokerTest {
  @Test
  void partitionsAreMergedByTimeAndEmptyOnesDoNotHoldUpTheEnd() throws Exception {
    List<HttpRequestRecord> written = new ArrayList<>(Traffic.records(0, 30_000));
    // As when a slow request is written after a quick one of the same client.
    Collections.swap(written, 100, 116);
    assertThat(read(topic(40, written))).isEqualTo(Traffic.records(0, 30_000));
    assertThat(read(broker.topic(3, Map.of()))).isEmpty();
  }

  @Test
  void theEndIsAsOfTheOpening() throws Exception {
    String topic = topic(2, Traffic.records(0, 10));
    HttpRequestRecordReader reader = open(topic, Map.of());
    Traffic.write(Records.write(topic), Traffic.records(10, 20));
    assertThat(Traffic.readAll(reader)).isEqualTo(Traffic.records(0, 10));
  }

  @Test
  void aCompactedPartitionIsReadToItsEnd() throws Exception {
    String topic =
        broker.topic(
            1,
            Map.of(
                "cleanup.policy",
                "compact",
                "segment.ms",
                "100",
                "min.cleanable.dirty.ratio",
                "0.01"));
    Traffic.write(Records.write(topic), Traffic.records(0, 160));
    Thread.sleep(200);
    Traffic.write(Records.write(topic), Traffic.records(160, 161));
    await()
        .atMost(Duration.ofMinutes(1))
        .until(() -> read(topic).equals(Traffic.records(144, 161)));
    assertThat(read(topic + "?offsets=0:5-100")).isEmpty();
  }

  @Test
  void transactionsLeaveOffsetsThatNoMessageHas() throws Exception {
    String topic = broker.topic(1, Map.of());
    try (KafkaProducer<byte[], byte[]> producer = producer(Map.of("transactional.id", "copier"))) {
      producer.initTransactions();
      for (int i = 0; i < 2; i++) {
        producer.beginTransaction();
        producer
            .send(
                new ProducerRecord<>(
                    Broker.nameOf(topic), new Base64Line().encode(Traffic.record(i))))
            .get();
        if (i == 0) {
          producer.abortTransaction();
        } else {
          producer.commitTransaction();
        }
      }
    }
    await().atMost(Duration.ofSeconds(30)).until(() -> read(topic).equals(Traffic.records(1, 2)));
  }

  @Test
  void aRangeGoesByTheRecordsTimesOrByOffsets() throws Exception {
    String topic = topic(1, Traffic.records(0, 100));
    assertThat(
            read(
                topic
                    + "?from="
                    + Traffic.START.plusMillis(10)
                    + "&to="
                    + Traffic.START.plusMillis(20)))
        .isEqualTo(Traffic.records(10, 20));
    assertThat(read(topic + "?offsets=0:30-40")).isEqualTo(Traffic.records(30, 40));
    assertThat(read(topic + "?offsets=0:95-")).isEqualTo(Traffic.records(95, 100));
    assertThatThrownBy(() -> read(topic + "?offsets=1:0-5")).hasMessageContaining("no partition 1");
    assertThatThrownBy(() -> read(topic + "?offsets=0:101-"))
        .hasMessageContaining("does not reach offset 101");
  }

  @Test
  void aRangeInTimeReadsOnlyItsPartOfALongTopic() throws Exception {
    String topic = broker.topic(1, Map.of());
    Instant start = Instant.now().minus(Duration.ofHours(10)).truncatedTo(ChronoUnit.HOURS);
    try (KafkaProducer<byte[], byte[]> producer = producer(Map.of())) {
      for (int hour = 0; hour < 10; hour++) {
        Instant time = start.plus(Duration.ofHours(hour));
        producer
            .send(
                new ProducerRecord<>(
                    Broker.nameOf(topic),
                    0,
                    time.toEpochMilli() + 20,
                    null,
                    new Base64Line()
                        .encode(Traffic.record(hour).toBuilder().timestamp(time).build())))
            .get();
      }
    }
    URI range =
        URI.create(
            topic
                + "?from="
                + start.plus(Duration.ofHours(3))
                + "&to="
                + start.plus(Duration.ofMinutes(330)));
    assertThat(
            ResolvedRange.of(
                    Topic.of(range, Map.of(), TopicSelection.PARAMETERS),
                    TopicSelection.of(range, Map.of()),
                    ReadOptions.DEFAULTS)
                .spans())
        .isEqualTo(Map.of(0, new OffsetSpan(3, 6)));
    assertThat(read(range.toString()))
        .extracting(HttpRequestRecord::id)
        .containsExactly("r3", "r4", "r5");
  }

  @Test
  void aRangeThatRetentionHasRemovedSaysWhatIsLeft() throws Exception {
    String topic = topic(1, Traffic.records(0, 100));
    removeBefore(topic, 0, 60);
    for (String range :
        List.of(
            "offsets=0:50-70",
            "offsets=0:-20",
            "from=" + Traffic.START,
            "to=" + Traffic.START.plusMillis(5))) {
      assertThatThrownBy(() -> read(topic + "?" + range))
          .hasMessageContainingAll(
              "retention has removed", "offsets 0:60-100", "2026-01-02T03:04:05.060Z");
    }
    assertThat(read(topic)).isEqualTo(Traffic.records(60, 100));
    assertThat(read(topic + "?from=" + Traffic.START.plusMillis(70)))
        .isEqualTo(Traffic.records(70, 100));
  }

  @Test
  void followingGivesWhatIsWrittenLater() throws Exception {
    String topic = topic(3, Traffic.records(0, 5));
    try (HttpRequestRecordReader reader = open(topic + "?follow", Map.of())) {
      assertThat(Traffic.read(reader, 5)).isEqualTo(Traffic.records(0, 5));
      Traffic.write(Records.write(topic), Traffic.records(5, 10));
      assertThat(Traffic.read(reader, 5))
          .containsExactlyInAnyOrderElementsOf(Traffic.records(5, 10));
    }
  }

  @Test
  void anAbsentTopicOrBrokerIsAnError() throws Exception {
    assertThatThrownBy(() -> read("kafka://" + broker.address() + "/absent"))
        .hasMessageEndingWith("there is no such topic");
    String nobody = "kafka://127.0.0.1:" + ScriptedServer.closedPort() + "/t?timeout=1s";
    assertThatThrownBy(() -> read(nobody)).hasMessageContaining("no answer within 1.00 s");
  }

  @Test
  void goReplaysMessagesArePairedAcrossPartitions() throws Exception {
    String topic = broker.topic(2, Map.of());
    List<String> values =
        List.of(
            "1 a 1000000 0\nPOST /raw HTTP/1.1\r\nContent-Length: 2\r\n\r\nhi",
            "2 a 3000000 2000000\nHTTP/1.1 201 Created\r\nContent-Length: 2\r\n\r\nok",
            """
            {"Req_URL":"/json?x=1","Req_Type":"1","Req_ID":"b","Req_Ts":"4000000","Req_Method":"PUT",
             "Req_Body":"2\\r\\nyo\\r\\n0\\r\\n\\r\\n","Req_Headers":{"Transfer-Encoding":"chunked"}}\
            """,
            "{\"Req_URL\":\"404\",\"Req_Type\":\"2\",\"Req_ID\":\"b\",\"Req_Ts\":\"5000000\",\"Req_Method\":\"HTTP/1.1\",\"Req_Headers\":{\"Set-Cookie\":\"a=1;"
                + " Expires=Wed, 21 Oct 2026 07:28:00 GMT, b=2\"}}",
            "{\"Req_URL\":\"/binary\",\"Req_Type\":\"1\",\"Req_ID\":\"c\",\"Req_Ts\":\"6000000\",\"Req_Method\":\"POST\",\"Req_Body\":\"\\ufffd\",\"Req_Headers\":{\"Content-Length\":\"1\"}}",
            "something else");
    try (KafkaProducer<byte[], byte[]> producer = producer(Map.of("compression.type", "snappy"))) {
      for (int i = 0; i < values.size(); i++) {
        producer
            .send(
                new ProducerRecord<>(
                    Broker.nameOf(topic), i % 2, null, values.get(i).getBytes(UTF_8)))
            .get();
      }
    }
    assertThat(read(topic))
        .extracting(
            HttpRequestRecord::toString,
            record -> record.payload().text(),
            record -> record.payload().isComplete())
        .containsExactly(
            tuple("a POST /raw -> 201 (2 bytes)", "hi", true),
            tuple("b PUT /json -> 404 (0 bytes)", "yo", true),
            tuple("c POST /binary", "", false));
    assertThat(skips)
        .singleElement()
        .asString()
        .contains("partition 1, offset 2", "neither a record");
    assertThat(read(topic).get(1).response().headers().all("Set-Cookie"))
        .containsExactly("a=1; Expires=Wed, 21 Oct 2026 07:28:00 GMT", "b=2");
  }

  @Test
  void aRecordingLastsFromTheFirstStartToTheLastStop() throws Exception {
    String topic = topic(3, Traffic.records(0, 10));
    NamedRecordings first = Records.recordings(topic, Map.of());
    NamedRecordings second = Records.recordings(topic, Map.of());
    first.start("peak");
    Traffic.write(Records.write(topic), Traffic.records(10, 20));
    second.start("peak");
    first.stop("peak");
    assertThat(second.list().get(0).stopped()).isNull();
    Traffic.write(Records.write(topic), Traffic.records(20, 30));
    second.stop("peak");
    Traffic.write(Records.write(topic), Traffic.records(30, 40));

    assertThat(read(topic + "?recording=peak")).isEqualTo(Traffic.records(10, 30));
    assertThat(first.list())
        .extracting(NamedRecordings.Recording::name, NamedRecordings.Recording::size)
        .containsExactly(tuple("peak", 20L));
    assertThatThrownBy(() -> first.start("peak")).hasMessageContaining("choose another name");
    assertThatThrownBy(() -> read(topic + "?recording=peek"))
        .hasMessageContaining("the latest are peak");
  }

  @Test
  void anyoneCanEndARecordingAndRetentionShowsInItsList() throws Exception {
    String topic = broker.topic(1, Map.of());
    Records.recordings(topic, Map.of()).start("night");
    Traffic.write(Records.write(topic), Traffic.records(0, 10));
    NamedRecordings other = Records.recordings(topic, Map.of());
    other.stop("night");
    removeBefore(topic, 0, 4);
    assertThat(other.list().get(0).stopped()).isNotNull();
    assertThat(other.list().get(0).removed()).isEqualTo(4);
    assertThatThrownBy(() -> read(topic + "?recording=night"))
        .hasMessageContainingAll("retention", "0:4-10");
  }
}
