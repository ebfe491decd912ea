package dev.hrrs.records.internal.base64;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;

import dev.hrrs.api.Headers;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.HttpRequestRecordWriter;
import dev.hrrs.api.Payload;
import dev.hrrs.api.RecordRejectedException;
import dev.hrrs.records.Fixtures;
import dev.hrrs.records.Records;
import dev.hrrs.testing.OriginalFiles;
import dev.hrrs.testing.Prerequisites;
import java.io.ByteArrayOutputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LayoutTest {
  @TempDir Path directory;

  private static byte[] blob(boolean old, long missing, byte[] body, String... headers)
      throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    DataOutputStream out = new DataOutputStream(bytes);
    out.writeUTF("/x");
    out.writeInt(headers.length / 2);
    for (String text : headers) {
      out.writeUTF(text);
    }
    if (old) {
      out.writeLong(missing);
    } else {
      out.writeInt((int) missing);
    }
    out.writeInt(body.length);
    out.write(body);
    return bytes.toByteArray();
  }

  private HttpRequestRecord read(byte[]... parts) throws IOException {
    ByteArrayOutputStream blob = new ByteArrayOutputStream();
    Arrays.stream(parts).forEach(blob::writeBytes);
    String line =
        "a\t20170301-101500.100-0230\t\tPOST\t"
            + Base64.getEncoder().encodeToString(blob.toByteArray());
    return Fixtures.load(Files.writeString(directory.resolve("f.csv"), line)).records().get(0);
  }

  @Test
  void readsTheFileOfTheOriginalsFilterAndWritesItBackUnchanged() throws IOException {
    Path sample = Prerequisites.sample("hrrs/layout-0.4.csv");
    List<HttpRequestRecord> records = Fixtures.load(sample).records();
    assertThat(records)
        .extracting(HttpRequestRecord::method)
        .containsExactly("GET", "POST", "POST", "PUT", "DELETE", "GET", "HEAD", "PATCH", "OPTIONS");
    assertThat(records.get(1).payload().text()).contains("Zoë", "9007199254740993");
    assertThat(records.get(5).group()).isEmpty();
    assertThat(Fixtures.lines(records)).isEqualTo(Files.readString(sample));
  }

  @Test
  void readsTheOldLayoutWithoutItsStrayBytes() throws IOException {
    assertThat(Fixtures.load(Prerequisites.sample("hrrs/layout-0.1.csv")).records())
        .extracting(record -> record.payload().text())
        .containsExactly("order-1", "order-2");
  }

  @Test
  void theTimeIsReadInItsOffset() throws IOException {
    assertThat(read(blob(false, 0, new byte[0])).timestamp()).isEqualTo("2017-03-01T12:45:00.100Z");
  }

  @Test
  void onlyBytesBeyondTheDeclaredLengthAreStray() throws IOException {
    byte[] body = {1, -1, -1, -1};
    assertThat(read(blob(true, 0, body, "content-length", "2")).payload().bytes())
        .containsExactly(1, -1);
    assertThat(read(blob(true, 0, body, "transfer-encoding", "chunked")).payload().bytes())
        .isEqualTo(body);
    assertThat(read(blob(true, 0, new byte[] {-1})).payload().bytes()).isEmpty();
    assertThat(read(blob(false, 0, body, "content-length", "2")).payload().bytes()).isEqualTo(body);
  }

  @Test
  void aBodyThatFitsBothLayoutsIsToldByItsDeclaredLength() throws IOException {
    byte[] framed = {0, 0, 0, 2, 7, 7};
    assertThat(read(blob(false, 0, framed, "Content-Length", "6")).payload())
        .isEqualTo(Payload.of(framed));
    assertThat(read(blob(true, 6, new byte[] {7, 7}, "Content-Length", "8")).payload())
        .isEqualTo(Payload.of(new byte[] {7, 7}).withState(Payload.State.CUT, 6));
  }

  @Test
  void unknownTagsAreSkipped() throws IOException {
    byte[] added = {
      'H', 'R', 'R', 'S', 1, 99, 0, 0, 0, 2, 5, 5, FieldTags.CLIENT, 0, 0, 0, 3, ':', ':', '1', 0
    };
    assertThat(read(blob(false, 0, new byte[0]), added).client()).isEqualTo("::1");
  }

  @Test
  void aNewerVersionIsNamed() {
    assertThatThrownBy(
            () -> read(blob(false, 0, new byte[0]), new byte[] {'H', 'R', 'R', 'S', 3, 0}))
        .hasMessageContaining("format version 3, which needs a newer HRRS");
  }

  @Test
  void aValueThatTheFormatCannotHoldRejectsOnlyItsRecord() throws IOException {
    Path file = directory.resolve("out.csv");
    HttpRequestRecord.Builder record = Fixtures.record("a", 0).toBuilder();
    try (HttpRequestRecordWriter writer = Records.write(file)) {
      assertThatThrownBy(
              () -> writer.write(record.headers(Headers.of("X", "x".repeat(65_536))).build()))
          .isInstanceOf(RecordRejectedException.class);
      writer.write(record.headers(Headers.of("X", "x".repeat(65_535))).build());
    }
    assertThat(Fixtures.load(file))
        .isEqualTo(new Fixtures.Loaded(List.of(record.build()), List.of()));
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void bothLayoutsOfTheOriginalGiveTheSameRecords(boolean early) throws IOException {
    Fixtures.Loaded loaded =
        Fixtures.load(OriginalFiles.recording(directory.resolve("f.csv"), early));

    assertThat(loaded.records())
        .extracting(
            HttpRequestRecord::method,
            HttpRequestRecord::uri,
            HttpRequestRecord::group,
            HttpRequestRecord::payload)
        .containsExactly(
            tuple("GET", "/health", "health", Payload.EMPTY),
            tuple("POST", "/v1/carts?x=1", "v1.carts", Payload.of("Zoë")),
            tuple("DELETE", "/", "", Payload.EMPTY));
    assertThat(loaded.records().get(0).timestamp()).isEqualTo("2017-03-01T09:15:00.100Z");
  }
}
