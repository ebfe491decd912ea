package dev.hrrs.content.spi.coding;

import dev.hrrs.api.spi.HttpSyntax;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What a body is written in, by its {@code Content-Type}. */
public enum BodyKind {
  JSON,
  FORM,
  MULTIPART,
  HTML,
  XML,
  TEXT,
  OPAQUE;

  private static final Set<String> TEXT_TYPES =
      Set.of(
          "",
          "application/javascript",
          "application/x-javascript",
          "application/ecmascript",
          "application/graphql",
          "application/yaml",
          "application/x-yaml",
          "application/csv");

  public static BodyKind of(@Nullable String contentType) {
    String type = HttpSyntax.mediaType(contentType);
    if (type.endsWith("json") && !type.startsWith("application/grpc")) {
      return JSON;
    }
    if (type.equals("application/x-www-form-urlencoded")) {
      return FORM;
    }
    if (type.startsWith("multipart/")) {
      return MULTIPART;
    }
    if (type.equals("text/html")
        || type.equals("application/xhtml+xml")
        || type.endsWith(".html")) {
      return HTML;
    }
    if (type.endsWith("/xml") || type.endsWith("+xml")) {
      return XML;
    }
    return type.startsWith("text/") || TEXT_TYPES.contains(type) ? TEXT : OPAQUE;
  }
}
