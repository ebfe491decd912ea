package dev.hrrs.pipeline.internal;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.ReadOptions;
import dev.hrrs.api.RecordTransformer;
import dev.hrrs.api.SkipHandler;
import dev.hrrs.api.spi.Text;
import dev.hrrs.content.spi.json.Json;
import dev.hrrs.content.spi.json.JsonFields;
import dev.hrrs.content.spi.json.JsonObject;
import dev.hrrs.content.spi.json.RecordJson;
import dev.hrrs.records.spi.LineScanner;
import dev.hrrs.streams.spi.FieldValues;
import dev.hrrs.streams.spi.Messages;
import dev.hrrs.streams.spi.Threads;
import dev.hrrs.streams.spi.Units;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * {@code --process}: gives a command each record as a line of JSON, and takes one line back: a
 * record, an array of them, or null.
 */
public final class JsonLinesProcess implements RecordTransformer {
  private static final String NAME = "--process";

  private final Process process;
  private final Duration timeout;
  private final LineScanner lines;

  /** Writing blocks too, where a process reads nothing, and so the time is kept from outside. */
  private final ScheduledExecutorService watch =
      Executors.newSingleThreadScheduledExecutor(Threads.named("hrrs-process"));

  private volatile long askedNanos;
  private volatile boolean asking;
  private volatile boolean overdue;

  @SuppressWarnings("FutureReturnValueIgnored") // It runs until the executor ends.
  public JsonLinesProcess(String command, @Nullable Path directory, Duration timeout)
      throws IOException {
    this.timeout = timeout;
    process = ShellProcess.start(command, directory);
    lines =
        new LineScanner(
            process.getInputStream(),
            NAME,
            ReadOptions.DEFAULTS.withMaxLineBytes(256 << 20).withSkipHandler(SkipHandler.STRICT));
    watch.scheduleWithFixedDelay(this::killIfOverdue, 100, 100, TimeUnit.MILLISECONDS);
  }

  private void killIfOverdue() {
    if (asking && System.nanoTime() - askedNanos > timeout.toNanos()) {
      overdue = true;
      ShellProcess.kill(process);
    }
  }

  @Override
  public List<HttpRequestRecord> transform(HttpRequestRecord record) throws IOException {
    if (!ask(record)) {
      Integer code = ShellProcess.exitCode(process, Duration.ofSeconds(1));
      throw failure(
          record,
          overdue
              ? "printed no line within "
                  + Units.format(timeout)
                  + "; it must print one for each record, null to drop it, and flush"
              : code == null ? "closed its output" : "exited with " + code);
    }
    try (JsonParser parser =
        Json.FACTORY.createParser(lines.buffer(), lines.start(), lines.end() - lines.start())) {
      parser.nextToken();
      Object answer = JsonObject.read(parser);
      if (parser.nextToken() != null) {
        throw new IllegalArgumentException("more follows the first value");
      }
      List<HttpRequestRecord> results = new ArrayList<>();
      for (Object item : answer == null ? List.of() : FieldValues.items(answer)) {
        results.add(recordOf(item, record));
      }
      return results;
    } catch (JsonProcessingException invalid) {
      throw failure(
          record, "printed a line that is not JSON; print anything else to standard error");
    } catch (IllegalArgumentException invalid) {
      throw failure(record, "printed no valid record: " + Text.cause(invalid));
    }
  }

  private boolean ask(HttpRequestRecord record) {
    askedNanos = System.nanoTime();
    asking = true;
    try {
      OutputStream in = process.getOutputStream();
      Json.write(
          json -> {
            RecordJson.write(record, json);
            JsonFields.optional("topic", Messages.topicOf(record), json);
          },
          in);
      in.write('\n');
      in.flush();
      return lines.next();
    } catch (IOException gone) {
      return false;
    } finally {
      asking = false;
    }
  }

  private static HttpRequestRecord recordOf(@Nullable Object item, HttpRequestRecord given) {
    if (!(item instanceof JsonObject object)) {
      throw new IllegalArgumentException("it is not an object, an array of objects, or null");
    }
    List<String> unknown =
        RecordJson.unknownFields(object).stream().filter(name -> !name.equals("topic")).toList();
    if (!unknown.isEmpty()) {
      throw new IllegalArgumentException(
          "a record has no "
              + Text.quote(unknown.get(0))
              + "; values of your own go into 'fields'");
    }
    HttpRequestRecord read = RecordJson.parse(object, 0);
    HttpRequestRecord whole =
        read.toBuilder()
            .id(object.has("id") ? read.id() : given.id())
            .timestamp(object.has("timestamp") ? read.timestamp() : given.timestamp())
            .build();
    String topic = object.optionalText("topic");
    return topic == null || topic.equals(Messages.topicOf(given))
        ? whole
        : Messages.withTopic(whole, topic);
  }

  private static IOException failure(HttpRequestRecord record, String what) {
    return new IOException(
        NAME + ": at record " + Text.quote(record.id()) + ", the command " + what);
  }

  /** A line too many would have put each later answer with the wrong record. */
  @Override
  public void close() throws IOException {
    askedNanos = System.nanoTime();
    asking = true;
    try (lines) {
      if (!process.isAlive() && process.exitValue() != 0) {
        return;
      }
      process.getOutputStream().close();
      if (lines.next()) {
        throw new IOException(
            NAME
                + ": the command printed more lines than it got records; print several records as"
                + " one array");
      }
      ShellProcess.exitCode(process, timeout);
    } finally {
      watch.shutdownNow();
      ShellProcess.kill(process);
    }
  }
}
