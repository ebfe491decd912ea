package dev.hrrs.interop.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.HttpRequestRecordReader;
import dev.hrrs.api.ReadOptions;
import dev.hrrs.api.Skip;
import dev.hrrs.api.spi.Text;
import dev.hrrs.content.spi.json.Json;
import dev.hrrs.content.spi.json.JsonObject;
import dev.hrrs.streams.spi.HeadLimit;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.time.Instant;
import java.util.List;
import java.util.zip.ZipException;
import org.jspecify.annotations.Nullable;

/** Streams the entries of one or more HAR documents. */
final class HarReader implements HttpRequestRecordReader {
  private final JsonParser parser;
  private final String source;
  private final ReadOptions options;
  private final HarMessages messages = new HarMessages();
  private JsonObject lastEntry = JsonObject.EMPTY;
  private long lastLine;
  private @Nullable HttpRequestRecord ahead;
  private long number;
  private boolean broken;

  HarReader(InputStream in, String source, ReadOptions options) throws IOException {
    this.source = source;
    this.options = options;
    parser = parser(in, options.maxLineBytes());
  }

  /** Some exporters leave control characters and invalid UTF-8 in bodies. */
  static JsonParser parser(InputStream in, int maxStringLength) throws IOException {
    return Json.FACTORY
        .rebuild()
        .enable(JsonReadFeature.ALLOW_UNESCAPED_CONTROL_CHARS)
        .enable(JsonReadFeature.ALLOW_TRAILING_COMMA)
        .streamReadConstraints(
            StreamReadConstraints.builder().maxStringLength(maxStringLength).build())
        .build()
        .createParser(new InputStreamReader(in, UTF_8));
  }

  @Override
  public @Nullable HttpRequestRecord read() throws IOException {
    ahead = ahead == null ? readEntry() : ahead;
    HttpRequestRecord entry = ahead;
    HttpRequestRecord message =
        messages.takeBefore(entry == null ? Instant.MAX : entry.timestamp());
    if (message != null || entry == null) {
      return message;
    }
    ahead = null;
    if (lastEntry.get("_webSocketMessages") instanceof List) {
      for (String problem : messages.add(lastEntry, entry)) {
        skip(lastLine, Skip.DAMAGED, "entry " + number + ": " + problem);
      }
    }
    lastEntry = JsonObject.EMPTY;
    return entry;
  }

  private @Nullable HttpRequestRecord readEntry() throws IOException {
    while (!broken) {
      long line;
      Object entry;
      try {
        if (!findEntry()) {
          return null;
        }
        line = parser.currentTokenLocation().getLineNr();
        entry = JsonObject.read(parser);
      } catch (IllegalArgumentException tooMany) {
        // The search for the next entry passes over the rest of this one.
        skip(
            parser.currentLocation().getLineNr(),
            Skip.TOO_LARGE,
            "entry " + ++number + ": " + Text.cause(tooMany));
        continue;
      } catch (OutOfMemoryError exhausted) {
        throw new IOException(
            source + ": entry " + (number + 1) + ": " + Text.cause(exhausted), exhausted);
      } catch (JsonProcessingException | ZipException damage) {
        broken = true;
        boolean large = damage instanceof StreamConstraintsException;
        skip(
            parser.currentLocation().getLineNr(),
            large ? Skip.TOO_LARGE : Skip.DAMAGED,
            (large
                    ? "a value is over max-line-size, or nested too deeply,"
                    : "the JSON is cut short or invalid")
                + " after entry "
                + number
                + ", and the rest cannot be read");
        return null;
      }
      lastEntry = (JsonObject) requireNonNull(entry);
      lastLine = line;
      HttpRequestRecord record = toRecord(lastEntry, line);
      if (record != null) {
        return record;
      }
    }
    return null;
  }

  private boolean findEntry() throws IOException {
    for (JsonToken token = parser.nextToken(); token != null; token = parser.nextToken()) {
      if (token == JsonToken.START_OBJECT
          && parser.getParsingContext().getNestingDepth() == 4
          && parser.getParsingContext().pathAsPointer().toString().startsWith("/log/entries/")) {
        return true;
      }
    }
    return false;
  }

  private @Nullable HttpRequestRecord toRecord(JsonObject entry, long line) throws IOException {
    number++;
    String reason = Skip.DAMAGED;
    String problem;
    try {
      String url = entry.object("request").text("url");
      if (HarEntry.isHttp(url)) {
        HttpRequestRecord record = HarEntry.toRecord(entry, number);
        problem = HeadLimit.excess(record, options);
        if (problem == null) {
          return record;
        }
        reason = Skip.TOO_LARGE;
      } else {
        reason = "not HTTP";
        problem = "its URL starts with " + Text.quote(url.replaceFirst("(?s):.*", ":"));
      }
    } catch (IllegalArgumentException invalid) {
      problem = Text.cause(invalid);
    }
    skip(line, reason, "entry " + number + ": " + problem);
    return null;
  }

  private void skip(long line, String reason, String detail) throws IOException {
    options.skipHandler().skipped(new Skip(source + ":" + line, reason, detail));
  }

  @Override
  public void close() throws IOException {
    parser.close();
  }
}
