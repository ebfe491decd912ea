package dev.hrrs.s3.internal;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.HttpRequestRecordReader;
import dev.hrrs.api.ReadOptions;
import dev.hrrs.api.RecordFormat;
import dev.hrrs.records.spi.RecordStreams;
import java.io.IOException;
import java.nio.file.FileSystems;
import java.nio.file.PathMatcher;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads an object, or merges by time those under a prefix or of a glob. */
record ObjectReader(Bucket bucket, HttpRequestRecordReader records)
    implements HttpRequestRecordReader {
  private static final Pattern GLOB = Pattern.compile("[*?\\[{]");

  static ObjectReader open(Bucket bucket, String pattern, ReadOptions options) throws IOException {
    try {
      Map<String, RecordFormat.Opener> objects = new LinkedHashMap<>();
      find(bucket, pattern)
          .forEach(key -> objects.put(bucket.locationOf(key), () -> new ObjectStream(bucket, key)));
      if (objects.isEmpty()) {
        throw new IOException(
            bucket.locationOf(pattern) + ": no object has this key, is under it or matches it");
      }
      return new ObjectReader(
          bucket, RecordStreams.reader(bucket.locationOf(pattern), objects, options));
    } catch (IOException | RuntimeException failure) {
      bucket.close();
      throw failure;
    }
  }

  private static List<String> find(Bucket bucket, String pattern) throws IOException {
    Matcher wildcard = GLOB.matcher(pattern);
    boolean glob = wildcard.find();
    if (!glob && !pattern.isEmpty() && !pattern.endsWith("/") && bucket.head(pattern) != null) {
      return List.of(pattern);
    }
    PathMatcher matcher =
        glob
            ? FileSystems.getDefault().getPathMatcher("glob:" + pattern.replace("**/", "{,**/}"))
            : null;
    List<String> keys = new ArrayList<>();
    bucket.list(
        glob ? pattern.substring(0, wildcard.start()) : pattern,
        object -> {
          // A console makes an empty object of each folder.
          if (!object.key().endsWith("/")
              && (matcher == null
                  || object.key().equals(pattern)
                  || matcher.matches(Bucket.asPath(object.key())))) {
            keys.add(object.key());
          }
        });
    // A prefix that is a folder's name does not take in the folders whose names go on.
    List<String> inFolder = keys.stream().filter(key -> key.startsWith(pattern + "/")).toList();
    return glob || inFolder.isEmpty() ? keys : inFolder;
  }

  @Override
  public @Nullable HttpRequestRecord read() throws IOException {
    return records.read();
  }

  @Override
  public void close() throws IOException {
    try (bucket) {
      records.close();
    }
  }
}
