package dev.hrrs.timeseries.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonProcessingException;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.Payload;
import dev.hrrs.api.RecordRejectedException;
import dev.hrrs.content.spi.json.FieldJson;
import dev.hrrs.content.spi.json.JsonObject;
import dev.hrrs.streams.spi.ColumnSelection;
import dev.hrrs.streams.spi.FieldValues;
import dev.hrrs.streams.spi.Retries;
import dev.hrrs.streams.spi.StoreBatchWriter;
import java.io.IOException;
import java.security.SecureRandom;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Creates a document of each record. Each has an id of ours, so that one that is sent again is not
 * stored twice.
 */
final class BulkWriter extends StoreBatchWriter<String> {
  private final HttpApi api;
  private final String target;
  private final @Nullable ColumnSelection columns;
  private final String idPrefix = Long.toUnsignedString(new SecureRandom().nextLong(), 36) + "-";
  private long count;

  BulkWriter(
      String name, HttpApi.Endpoint endpoint, String index, @Nullable ColumnSelection columns) {
    super(name, endpoint.patience());
    api = new HttpApi(endpoint);
    target =
        "/"
            + HttpApi.escaped(index)
            + "/_bulk?filter_path=items.*.status,items.*.error.type,items.*.error.reason";
    this.columns = columns;
  }

  @Override
  protected String encode(HttpRequestRecord record) throws RecordRejectedException {
    Map<String, Object> document = new LinkedHashMap<>();
    document.put("@timestamp", record.timestamp());
    if (columns != null) {
      columns.pickSome(record).forEach((name, value) -> document.put(name, searchable(value)));
    } else {
      document.put("id", record.id());
      document.putAll(ExchangeFigures.labels(record));
      document.putAll(ExchangeFigures.measures(record));
      Map<String, Object> fields = new LinkedHashMap<>(record.fields());
      fields.replaceAll((name, value) -> searchable(value));
      if (!fields.isEmpty()) {
        document.put("fields", fields);
      }
    }
    return "{\"create\":{\"_id\":\""
        + idPrefix
        + ++count
        + "\"}}\n"
        + FieldJson.text(document)
        + "\n";
  }

  /**
   * A field has one type for good, and text that is not UTF-8 comes as bytes. So bytes are a string
   * too.
   */
  private static Object searchable(Object value) {
    return value instanceof List<?> items
        ? items.stream().map(BulkWriter::searchable).toList()
        : value instanceof Payload ? FieldValues.text(value) : value;
  }

  @Override
  protected void send(List<Item<String>> items) throws IOException {
    HttpApi.Answer answer =
        api.post(
            target,
            "application/x-ndjson",
            items.stream().map(Item::value).collect(Collectors.joining()).getBytes(UTF_8));
    if (answer.status() == 413 && items.size() == 1) {
      items.get(0).refuse("it is too large");
    } else if (answer.status() == 413) {
      send(items.subList(0, items.size() / 2));
      send(items.subList(items.size() / 2, items.size()));
    } else if (answer.status() != 200) {
      throw answer.toFailure();
    } else {
      try {
        settle(
            items, JsonObject.parse(answer.body().bytes(), 0, answer.body().size()).list("items"));
      } catch (JsonProcessingException | IllegalArgumentException other) {
        throw new IOException("its answer is not that of a bulk API", other);
      }
    }
  }

  private static void settle(List<Item<String>> items, List<?> outcomes) throws IOException {
    if (outcomes.size() != items.size()) {
      throw new IllegalArgumentException("the items don't match");
    }
    String later = null;
    for (int i = 0; i < items.size(); i++) {
      JsonObject outcome =
          outcomes.get(i) instanceof JsonObject item ? item.object("create") : JsonObject.EMPTY;
      long status = outcome.number("status");
      String why =
          outcome.object("error").text("type", "status " + status)
              + ": "
              + outcome.object("error").text("reason", "");
      // A conflict is with this very document, from an earlier try.
      if (status / 100 == 2 || status == 409) {
        items.get(i).acknowledge();
      } else if (status == 429 || status >= 500 || why.contains("_block_")) {
        later = why;
      } else if ((status != 400 && status != 413)
          || why.matches("(?s)(index_closed|invalid_index_name).*")) {
        throw new IOException(why);
      } else {
        items.get(i).refuse(why);
      }
    }
    if (later != null) {
      throw new Retries.TransientException(later, null);
    }
  }

  @Override
  protected void disconnect() {
    api.close();
  }
}
