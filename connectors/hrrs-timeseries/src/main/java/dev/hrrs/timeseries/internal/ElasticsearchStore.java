package dev.hrrs.timeseries.internal;

import dev.hrrs.api.HttpRequestRecordReader;
import dev.hrrs.api.HttpRequestRecordWriter;
import dev.hrrs.api.ReadOptions;
import dev.hrrs.records.spi.StoreAddress;
import dev.hrrs.streams.spi.ColumnSelection;
import dev.hrrs.streams.spi.TwoStepStore;
import java.io.IOException;
import java.net.URI;
import java.util.Map;

/** {@code elasticsearch://HOST:PORT/INDEX}, which serves OpenSearch too. */
public final class ElasticsearchStore extends TwoStepStore {
  /** For {@link java.util.ServiceLoader}. */
  public ElasticsearchStore() {
    super("elasticsearch");
  }

  @Override
  protected Opening<HttpRequestRecordReader> reader(URI location, ReadOptions options) {
    throw new IllegalArgumentException("elasticsearch:// can only be written");
  }

  @Override
  protected Opening<HttpRequestRecordWriter> writer(URI location, Map<String, String> settings)
      throws IOException {
    StoreAddress address =
        new StoreAddress(location, settings, HttpApi.PARAMETERS, "api-key", "columns", "document");
    if (!address.path().matches("[^-_+\\\\/*?\"<>| ,#:A-Z][^\\\\/*?\"<>| ,#:A-Z]*")
        || address.path().matches("\\.\\.?")) {
      throw address.invalid("name an index in lower case, as in elasticsearch://HOST:9200/traffic");
    }
    String key = address.secret("api-key");
    HttpApi.Endpoint endpoint =
        HttpApi.Endpoint.of(address, 9200, key == null ? null : "ApiKey " + key);
    String columns = address.text("columns");
    ColumnSelection selection = columns == null ? null : new ColumnSelection("columns", columns);
    String document = address.text("document");
    if (document != null && (!document.equals("gor") || selection != null)) {
      throw address.invalid("document can only be gor, and then takes no columns");
    }
    return () ->
        new BulkWriter(
            address.name(),
            endpoint,
            address.path(),
            document != null ? GorDocument::of : record -> RecordDocument.of(record, selection));
  }
}
