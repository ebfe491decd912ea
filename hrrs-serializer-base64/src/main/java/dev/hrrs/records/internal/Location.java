package dev.hrrs.records.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.hrrs.api.RecordStore;
import java.io.IOException;
import java.net.URI;
import java.net.URLDecoder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ServiceLoader;

/** Where records are: a standard stream, a store, or a path, which may be a pattern. */
public sealed interface Location {
  /** Standard input or output. */
  record Standard() implements Location {}

  /** A URI that a {@link RecordStore} serves. */
  record Store(URI uri) implements Location {
    public RecordStore provider() throws IOException {
      for (RecordStore store : ServiceLoader.load(RecordStore.class)) {
        if (store.scheme().equalsIgnoreCase(uri.getScheme())) {
          return store;
        }
      }
      throw new IOException(
          "no store on the class path handles "
              + uri.getScheme()
              + "://; give a path, a file: URI or -");
    }
  }

  /** A path on this machine. */
  record Local(Path path) implements Location {
    /** Whether this is a pipe or a device, which is used once and in place. */
    public boolean isStream() {
      return Files.exists(path) && !Files.isRegularFile(path) && !Files.isDirectory(path);
    }
  }

  static Location parse(String text) {
    if (text.isBlank()) {
      throw new IllegalArgumentException("the location is empty");
    }
    if (text.equals("-")) {
      return new Standard();
    }
    if (text.regionMatches(true, 0, "file:", 0, 5)) {
      return new Local(
          Path.of(percentDecode(text.substring(5).replaceFirst("^//(localhost(?=/))?", ""))));
    }
    return text.matches("(?s)[A-Za-z][A-Za-z0-9+.-]+://.*")
        ? new Store(URI.create(text))
        : new Local(Path.of(text));
  }

  /**
   * People type these URIs, so spaces, plus signs and a rotation's percent signs stand as they are.
   */
  static String percentDecode(String path) {
    return URLDecoder.decode(
        path.replaceAll("%(?!\\p{XDigit}{2})", "%25").replace("+", "%2B"), UTF_8);
  }
}
