package dev.hrrs.replayer.internal.session;

import dev.hrrs.api.spi.HttpSyntax;
import dev.hrrs.content.spi.tree.FieldName;
import dev.hrrs.content.spi.tree.ValueShapes;
import dev.hrrs.rules.PathTemplates;

/**
 * What a URL's path is about.
 *
 * @param lists whether it may return a list of those things
 * @param id the last id in the path; empty if it has none
 */
record UrlResource(String path, FieldName noun, boolean lists, String id) {
  static UrlResource of(String url, boolean reads) {
    String path = HttpSyntax.path(HttpSyntax.originForm(url));
    String id = "";
    for (int end = path.length(), start; end > 0; end = start - 1) {
      start = path.lastIndexOf('/', end - 1) + 1;
      String segment = ValueShapes.withoutExtension(path.substring(start, end));
      if (PathTemplates.isId(segment) || ValueShapes.isRandom(segment)) {
        id = id.isEmpty() ? segment : id;
      } else if (!FieldName.isVerb(segment) && !ResourceNames.of(segment).noun().isEmpty()) {
        // What follows an id is mostly an action, as in /books/7/change.
        FieldName noun = ResourceNames.of(segment);
        return new UrlResource(
            path, noun, reads && id.isEmpty(), id.isEmpty() ? lastId(path, start) : id);
      }
    }
    return new UrlResource(path, ResourceNames.NONE, reads && id.isEmpty(), id);
  }

  private static String lastId(String path, int before) {
    String[] segments = path.substring(0, before).split("/", 0);
    for (int i = segments.length - 1; i >= 0; i--) {
      if (PathTemplates.isId(segments[i])) {
        return segments[i];
      }
    }
    return "";
  }
}
