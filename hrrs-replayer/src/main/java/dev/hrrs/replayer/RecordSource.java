package dev.hrrs.replayer;

import dev.hrrs.api.HttpRequestRecordReader;
import java.io.IOException;

/** An input that can be read from its start again, as a loop needs. */
@FunctionalInterface
public interface RecordSource {
  HttpRequestRecordReader open() throws IOException;
}
