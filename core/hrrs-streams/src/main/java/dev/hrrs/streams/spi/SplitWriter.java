package dev.hrrs.streams.spi;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.HttpRequestRecordWriter;
import java.io.IOException;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Gives each session to one of several writers, and records with no session to each in turn. */
public final class SplitWriter implements HttpRequestRecordWriter {
  private final TeeWriter all;
  private final Function<HttpRequestRecord, @Nullable String> sessions;
  private long turn;

  public SplitWriter(TeeWriter all, Function<HttpRequestRecord, @Nullable String> sessions) {
    this.all = all;
    this.sessions = sessions;
  }

  @Override
  public void write(HttpRequestRecord record) throws IOException {
    String connection = Messages.connectionKey(record);
    String session = connection != null ? connection : sessions.apply(record);
    int count = all.writers().size();
    all.writers()
        .get(session == null ? (int) (turn++ % count) : KeyPartitioner.of(session, count))
        .write(record);
  }

  @Override
  public void flush() throws IOException {
    all.flush();
  }

  @Override
  public void close() throws IOException {
    all.close();
  }

  @Override
  public void abort() throws IOException {
    all.abort();
  }
}
