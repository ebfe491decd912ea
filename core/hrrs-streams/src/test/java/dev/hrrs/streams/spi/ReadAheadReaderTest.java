package dev.hrrs.streams.spi;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.HttpRequestRecordReader;
import dev.hrrs.api.Payload;
import java.io.IOException;
import java.time.Instant;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ReadAheadReaderTest {

  /** Filters one record for each that it gives, and fails after the last. */
  private static final class Failing implements HttpRequestRecordReader {
    private final int count;
    private final Payload body;
    private int given;
    private boolean closed;

    Failing(int count, int bodyBytes) {
      this.count = count;
      body = Payload.of(new byte[bodyBytes]);
    }

    @Override
    public HttpRequestRecord read() throws IOException {
      if (given == count) {
        throw new IOException("torn");
      }
      return HttpRequestRecord.builder()
          .id("r" + given++)
          .timestamp(Instant.EPOCH)
          .method("POST")
          .uri("/")
          .payload(body)
          .build();
    }

    @Override
    public long filtered() {
      return given;
    }

    @Override
    public void close() {
      closed = true;
    }
  }

  @ParameterizedTest
  @CsvSource({"0,0", "10000,100", "3,600000", "3,5000000"})
  void everyRecordComesInOrderBeforeTheFailure(int count, int bodyBytes) throws IOException {
    Failing source = new Failing(count, bodyBytes);
    try (ReadAheadReader reader = new ReadAheadReader(source)) {
      for (int i = 0; i < count; i++) {
        assertThat(reader.read().id()).isEqualTo("r" + i);
      }
      assertThatThrownBy(reader::read).isInstanceOf(IOException.class).hasMessage("torn");
      assertThat(reader.filtered()).isEqualTo(count);
    }
    assertThat(source.closed).isTrue();
  }
}
