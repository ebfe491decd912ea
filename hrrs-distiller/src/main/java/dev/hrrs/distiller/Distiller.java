package dev.hrrs.distiller;

import dev.hrrs.api.Accounting;
import dev.hrrs.api.HttpRequestRecordReader;
import dev.hrrs.api.HttpRequestRecordWriter;
import dev.hrrs.api.RecordTransformer;
import dev.hrrs.api.SkipHandler;
import dev.hrrs.streams.spi.RecordCopier;
import dev.hrrs.streams.spi.TransformingReader;
import java.io.IOException;

/** Copies records through a transformer, in their order, and accounts for each. */
public final class Distiller {

  private final RecordTransformer transformer;
  private final SkipHandler skipHandler;
  private final RecordCopier copier;

  /** {@code skipHandler} hears of the records that the writer cannot store. */
  public Distiller(RecordTransformer transformer, SkipHandler skipHandler) {
    this.transformer = transformer;
    this.skipHandler = skipHandler;
    this.copier = new RecordCopier(skipHandler);
  }

  public Distiller(RecordTransformer transformer) {
    this(transformer, SkipHandler.WARN);
  }

  /**
   * Runs until the input ends or {@link #stop} is called. The caller closes the reader and the
   * writer. After a failure the writer has been aborted, so no partial file appears.
   */
  public Accounting distill(HttpRequestRecordReader reader, HttpRequestRecordWriter writer)
      throws IOException {
    return copier.copy(new TransformingReader(reader, transformer, skipHandler), writer);
  }

  /** Ends the run after the current record. Any thread may call it. */
  public void stop() {
    copier.stop();
  }
}
