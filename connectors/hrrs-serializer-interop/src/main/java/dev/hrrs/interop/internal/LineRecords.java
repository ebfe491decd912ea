package dev.hrrs.interop.internal;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.HttpRequestRecordReader;
import dev.hrrs.api.Payload;
import dev.hrrs.api.ReadOptions;
import dev.hrrs.api.Skip;
import dev.hrrs.api.spi.Text;
import dev.hrrs.content.spi.json.JsonObject;
import dev.hrrs.content.spi.json.RecordJson;
import dev.hrrs.interop.internal.accesslog.AccessLogParser;
import dev.hrrs.interop.internal.accesslog.NoRequestException;
import dev.hrrs.records.spi.LineScanner;
import dev.hrrs.streams.spi.HeadLimit;
import java.io.IOException;
import java.io.InputStream;
import java.util.HashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Reads a record from each line of JSON Lines or of an access log, and reports the lines that hold
 * none. Logs may be JSON too, so each line is judged by its own fields.
 */
final class LineRecords implements HttpRequestRecordReader {

  private final LineScanner lines;
  private final ReadOptions options;
  private final AccessLogParser log;
  private final Set<String> unknownFields = new HashSet<>();
  private long number;
  private boolean ended;

  LineRecords(InputStream in, String source, ReadOptions options) {
    this.lines = new LineScanner(in, source, options);
    this.options = options;
    this.log = new AccessLogParser(options);
  }

  @Override
  public @Nullable HttpRequestRecord read() throws IOException {
    while (lines.next()) {
      HttpRequestRecord record;
      try {
        number++;
        record = parse(lines.buffer(), lines.start(), lines.end());
      } catch (IllegalArgumentException invalid) {
        lines.skip(
            invalid instanceof NoRequestException ? "not a request" : Skip.DAMAGED,
            Text.cause(invalid));
        continue;
      } catch (OutOfMemoryError exhausted) {
        throw new IOException(lines.place() + ": " + Text.cause(exhausted), exhausted);
      }
      if (record != null) {
        String excess = HeadLimit.excess(record, options);
        if (excess == null) {
          return record;
        }
        lines.skip(Skip.TOO_LARGE, excess);
      }
    }
    if (!ended && log.isInsideLine()) {
      lines.skip(Skip.DAMAGED, "the log ends before the last part of a long line");
    }
    ended = true;
    return null;
  }

  private @Nullable HttpRequestRecord parse(byte[] bytes, int from, int to) {
    HttpRequestRecord ours = oursOrNull(bytes, from, to);
    if (ours != null) {
      return ours;
    }
    String line = log.unwrap(new String(bytes, from, to - from, ISO_8859_1));
    if (line == null) {
      return null;
    }
    // A recorder that writes to standard output has its lines wrapped as a server's are.
    byte[] inner = AccessLogParser.withoutPrefixes(line).getBytes(ISO_8859_1);
    ours = inner.length < to - from ? oursOrNull(inner, 0, inner.length) : null;
    return ours != null ? ours : log.parse(line, number);
  }

  private @Nullable HttpRequestRecord oursOrNull(byte[] bytes, int from, int to) {
    JsonObject json = objectOrNull(bytes, from, to);
    if (json != null && RecordJson.hasOwnFields(json)) {
      return parseOurs(json);
    }
    try {
      return json != null && mayBeOurs(json) ? parseOurs(json) : null;
    } catch (IllegalArgumentException notOurs) {
      return null; // A log may have only fields that we have too, and spell their values otherwise.
    }
  }

  private boolean mayBeOurs(JsonObject json) {
    return json.has("method")
        && json.has("uri")
        && !log.hasGivenFormat()
        && (json.has("group")
            || RecordJson.unknownFields(json).stream().noneMatch(AccessLogParser::knowsField));
  }

  private HttpRequestRecord parseOurs(JsonObject json) {
    HttpRequestRecord record = RecordJson.parse(json, number);
    for (String field : RecordJson.unknownFields(json)) {
      // Each name is kept until the end of the run, and a file may hold any number of them.
      boolean named =
          unknownFields.contains(field) || (unknownFields.size() < 20 && unknownFields.add(field));
      options.note(
          named
              ? "JSON lines whose field " + Text.quote(field) + " was not understood"
              : "other JSON fields that were not understood",
          1);
    }
    if (RecordJson.hasOwnFields(json) || RecordJson.unknownFields(json).isEmpty()) {
      return record;
    }
    // Some other tool wrote it, and the time and the body may be among those fields.
    options.note(
        "JSON lines with no time that is understood, put at 1970 (see --log-format)",
        json.has("timestamp") ? 0 : 1);
    boolean lacksBody = !json.has("body") && record.method().matches("POST|PUT|PATCH");
    options.note("requests whose body the log lacks", lacksBody ? 1 : 0);
    return lacksBody
        ? record.toBuilder().payload(Payload.EMPTY.withState(Payload.State.UNREAD, 0)).build()
        : record;
  }

  private static @Nullable JsonObject objectOrNull(byte[] bytes, int from, int to) {
    int start = from;
    while (start < to && (bytes[start] == ' ' || bytes[start] == '\t')) {
      start++;
    }
    try {
      return start < to && bytes[start] == '{' ? JsonObject.parse(bytes, start, to) : null;
    } catch (IOException invalid) {
      return null; // The reader of logs is more lenient, and names the fault.
    }
  }

  @Override
  public void close() throws IOException {
    lines.close();
  }
}
