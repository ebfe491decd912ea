package dev.hrrs.jdbc.internal;

import dev.hrrs.api.HttpRequestRecordReader;
import dev.hrrs.api.HttpRequestRecordWriter;
import dev.hrrs.api.ReadOptions;
import dev.hrrs.streams.spi.ColumnSelection;
import dev.hrrs.streams.spi.TwoStepStore;
import java.io.IOException;
import java.net.URI;
import java.util.Map;

/** {@code jdbc:...} with {@code --table}. */
public final class JdbcStore extends TwoStepStore {
  /** For {@link java.util.ServiceLoader}. */
  public JdbcStore() {
    super("jdbc");
  }

  @Override
  public boolean isRepeatable(URI location, Map<String, String> settings) {
    return true;
  }

  @Override
  protected Opening<HttpRequestRecordReader> reader(URI location, ReadOptions options)
      throws IOException {
    Database database = new Database(location, options.settings());
    return () -> new RecordTableReader(database, options);
  }

  @Override
  protected Opening<HttpRequestRecordWriter> writer(URI location, Map<String, String> settings)
      throws IOException {
    Database database = new Database(location, settings);
    String columns = settings.get("columns");
    ColumnSelection selection = columns == null ? null : new ColumnSelection("columns", columns);
    return () ->
        (selection == null
                ? new RecordTableWriter(database)
                : new ColumnWriter(database, selection))
            .probe();
  }
}
