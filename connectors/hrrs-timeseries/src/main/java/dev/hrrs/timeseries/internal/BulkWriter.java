package dev.hrrs.timeseries.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonProcessingException;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.RecordRejectedException;
import dev.hrrs.content.spi.json.FieldJson;
import dev.hrrs.content.spi.json.JsonObject;
import dev.hrrs.streams.spi.Retries;
import dev.hrrs.streams.spi.StoreBatchWriter;
import java.io.IOException;
import java.security.SecureRandom;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/**
 * Creates a document of each record. Each has an id of ours, so that one that is sent again is not
 * stored twice.
 */
final class BulkWriter extends StoreBatchWriter<String> {
  /** Makes a record's document. */
  @FunctionalInterface
  interface Documents {
    Map<String, Object> of(HttpRequestRecord record) throws RecordRejectedException;
  }

  private final HttpApi api;
  private final String target;
  private final Documents documents;
  private final String idPrefix = Long.toUnsignedString(new SecureRandom().nextLong(), 36) + "-";
  private long count;

  BulkWriter(String name, HttpApi.Endpoint endpoint, String index, Documents documents) {
    super(name, endpoint.patience());
    api = new HttpApi(endpoint);
    target =
        "/"
            + HttpApi.escaped(index)
            + "/_bulk?filter_path=items.*.status,items.*.error.type,items.*.error.reason";
    this.documents = documents;
  }

  @Override
  protected String encode(HttpRequestRecord record) throws RecordRejectedException {
    return "{\"create\":{\"_id\":\""
        + idPrefix
        + ++count
        + "\"}}\n"
        + FieldJson.text(documents.of(record))
        + "\n";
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
