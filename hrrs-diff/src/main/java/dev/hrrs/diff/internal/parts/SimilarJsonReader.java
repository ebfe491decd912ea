package dev.hrrs.diff.internal.parts;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Reads the JSON answers of several instances to one request. */
final class SimilarJsonReader {
  private @Nullable JsonTemplate first;

  void startRequest() {
    first = null;
  }

  /** Null if it is not JSON. */
  @Nullable Part read(String text, int maxNesting, boolean cut) {
    if (cut || text.length() > JsonTemplate.LONGEST) {
      return JsonParts.read(text, maxNesting, cut);
    }
    char[] chars = text.toCharArray();
    Part part = first == null ? null : JsonParts.read(first.subtractFrom(chars), maxNesting);
    if (part == null) {
      List<JsonTemplate.Span> spans = new ArrayList<>();
      part = JsonParts.read(chars, maxNesting, spans);
      first = part == null ? null : new JsonTemplate(chars, spans);
    }
    return part;
  }
}
