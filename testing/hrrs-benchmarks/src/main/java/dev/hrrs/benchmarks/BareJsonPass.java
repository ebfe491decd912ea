package dev.hrrs.benchmarks;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.HttpRequestRecordReader;
import dev.hrrs.api.HttpRequestRecordWriter;
import dev.hrrs.api.Payload;
import dev.hrrs.records.Records;
import dev.hrrs.streams.spi.ParallelReader;
import dev.hrrs.streams.spi.RecordCopier;
import java.io.IOException;
import java.util.List;

/** The floor of a pass of redaction: it reads each body's values with Jackson, and judges none. */
final class BareJsonPass {

  private static final JsonFactory JSON = new JsonFactory();

  private BareJsonPass() {}

  public static void main(String[] arguments) throws IOException {
    try (HttpRequestRecordReader reader =
            new ParallelReader(Records.read(arguments[0]), () -> BareJsonPass::parse, skip -> {});
        HttpRequestRecordWriter writer = Records.write(arguments[1])) {
      new RecordCopier(skip -> {}).copy(reader, writer);
    }
  }

  private static List<HttpRequestRecord> parse(HttpRequestRecord record) throws IOException {
    parse(record.payload());
    if (record.response() != null) {
      parse(record.response().payload());
    }
    return List.of(record);
  }

  private static void parse(Payload body) throws IOException {
    try (JsonParser parser = JSON.createParser(body.bytes())) {
      while (parser.nextToken() != null) {
        parser.getText();
      }
    }
  }
}
