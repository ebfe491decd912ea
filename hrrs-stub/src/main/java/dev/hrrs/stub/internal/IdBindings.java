package dev.hrrs.stub.internal;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.RecordedResponse;
import dev.hrrs.content.spi.tree.ContentNode;
import dev.hrrs.content.spi.tree.MessageTree;
import dev.hrrs.content.spi.tree.ValueShapes;
import dev.hrrs.streams.spi.LruMap;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Which live id stands for which recorded one. */
public final class IdBindings {
  private static final int REMEMBERED = 50_000;

  private final boolean ofOneRequest;
  private final Map<String, String> names = new LruMap<>(REMEMBERED);
  private final Map<String, String> liveByRecorded = new LruMap<>(REMEMBERED);
  private final Map<String, String> recordedByLive = new LruMap<>(REMEMBERED);

  /**
   * Within one request an id keeps its meaning. Across a server's life, a later run brings new
   * ones.
   */
  public IdBindings(boolean ofOneRequest) {
    this.ofOneRequest = ofOneRequest;
  }

  boolean binds(String recorded, String live) {
    return recorded.equals(recordedByLive.get(live));
  }

  @Nullable String recordedOf(String live) {
    return recordedByLive.get(live);
  }

  /**
   * A {@code lookup} of an id that nothing has led to may be that of any other row, unless it is
   * known whose call this is.
   */
  boolean mayBind(String recorded, String live, boolean lookup) {
    return !recordedByLive.containsKey(live)
        && (ofOneRequest ? !liveByRecorded.containsKey(recorded) : !lookup);
  }

  void bind(CallValue value, String live) {
    String recorded = value.plain();
    names.put(recorded, value.name());
    liveByRecorded.put(recorded, live);
    recordedByLive.put(live, recorded);
  }

  /**
   * A short id is replaced only under the name that it was sent with, since the other side has
   * numbers of its own.
   */
  RecordedResponse echo(RecordedResponse response) {
    if (liveByRecorded.isEmpty()) {
      return response;
    }
    MessageTree tree = MessageTree.of(response);
    Map<ContentNode, String> edits = new HashMap<>();
    List<ContentNode> nodes = tree.nodes();
    for (int i = 0; i < nodes.size(); i++) {
      ContentNode node = nodes.get(i);
      String live = liveByRecorded.get(node.text());
      if (live != null
          && (node.text().length() >= ValueShapes.SHORTEST_DISTINCTIVE
              || node.name().equals(names.get(node.text())))) {
        edits.put(node, live);
        i = node.end() - 1;
      }
    }
    if (edits.isEmpty()) {
      return response;
    }
    HttpRequestRecord edited =
        tree.rewrite(
            HttpRequestRecord.builder()
                .id("")
                .timestamp(Instant.EPOCH)
                .method("GET")
                .uri("/")
                .headers(response.headers())
                .payload(response.payload())
                .build(),
            edits);
    return response.withHeaders(edited.headers()).withPayload(edited.payload());
  }
}
