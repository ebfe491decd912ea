package dev.hrrs.replayer.report;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.core.JsonProcessingException;
import dev.hrrs.api.ReadOptions;
import dev.hrrs.api.Skip;
import dev.hrrs.api.SkipHandler;
import dev.hrrs.api.spi.Text;
import dev.hrrs.content.spi.json.JsonObject;
import dev.hrrs.records.spi.LineScanner;
import dev.hrrs.records.spi.PlainBytes;
import dev.hrrs.replayer.Failure;
import dev.hrrs.replayer.ReplaySummary;
import dev.hrrs.replayer.Sample;
import dev.hrrs.replayer.SampleListener;
import dev.hrrs.replayer.internal.RunSummary;
import dev.hrrs.replayer.spi.SampleStatistics;
import dev.hrrs.streams.spi.Closer;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import org.jspecify.annotations.Nullable;

/** Reads one file of {@link Results}. */
final class ResultsReader implements Closeable {
  private final Path path;
  private final LineScanner lines;
  private @Nullable Sample next;
  private @Nullable JsonObject facts;
  private long samples;
  private long damaged;

  private ResultsReader(Path path, SkipHandler skips) throws IOException {
    this.path = path;
    try {
      lines =
          new LineScanner(
              PlainBytes.of(Files.newInputStream(path)),
              path.toString(),
              ReadOptions.DEFAULTS.withSkipHandler(
                  skip -> {
                    damaged += skip.count();
                    skips.skipped(skip);
                  }));
    } catch (IOException unreadable) {
      throw new IOException(path + ": " + Text.cause(unreadable), unreadable);
    }
  }

  static ReplaySummary merge(
      List<Path> files, int maxGroups, SkipHandler skips, SampleListener listener)
      throws IOException {
    List<ResultsReader> readers = new ArrayList<>();
    try (Closeable all = () -> Closer.forEach(readers, Closeable::close)) {
      PriorityQueue<ResultsReader> unfinished =
          new PriorityQueue<>(
              Comparator.comparingLong(reader -> requireNonNull(reader.next).sentAt()));
      for (Path file : files) {
        ResultsReader reader = new ResultsReader(file, skips);
        readers.add(reader);
        reader.checkVersion();
        if (reader.advance()) {
          unfinished.add(reader);
        }
      }
      SampleStatistics statistics = new SampleStatistics(maxGroups);
      for (ResultsReader reader; (reader = unfinished.poll()) != null; ) {
        Sample sample = requireNonNull(reader.next);
        statistics.accept(sample);
        listener.accept(sample);
        if (reader.advance()) {
          unfinished.add(reader);
        }
      }
      FactsSum facts = new FactsSum();
      readers.forEach(
          reader -> facts.add(reader.path, reader.facts, reader.samples, reader.damaged));
      return new RunSummary(statistics, facts.total());
    }
  }

  static void check(Path file) throws IOException {
    try (ResultsReader reader = new ResultsReader(file, skip -> {})) {
      reader.checkVersion();
    }
  }

  private void checkVersion() throws IOException {
    long version;
    try {
      version = lines.next() ? line().number(Results.MARK, 0) : 0;
    } catch (IOException | IllegalArgumentException otherKind) {
      version = 0;
    }
    if (version != Results.VERSION) {
      throw new IOException(
          path
              + (version > Results.VERSION
                  ? ": was written by a newer HRRS"
                  : ": is not a results file; make one with replay --results FILE"));
    }
  }

  private JsonObject line() throws IOException {
    return JsonObject.parse(lines.buffer(), lines.start(), lines.end());
  }

  private boolean advance() throws IOException {
    while (lines.next()) {
      try {
        JsonObject line = line();
        if (line.has("records")) {
          facts = line;
        } else if (!line.has(Results.MARK)) {
          next = sample(line);
          samples++;
          return true;
        } else {
          throw new IOException(path + ": holds several runs; give each as a file of its own");
        }
      } catch (JsonProcessingException | IllegalArgumentException invalid) {
        lines.skip(
            Skip.DAMAGED,
            invalid instanceof IllegalArgumentException
                ? Text.cause(invalid)
                : "the line is not JSON");
      }
    }
    return false;
  }

  private static Sample sample(JsonObject line) {
    String group = line.text("group");
    return new Sample(
        group,
        line.text("route", group),
        line.text("target"),
        line.number("sentAt"),
        line.has("delay"),
        line.number("delay", 0),
        line.number("lag", 0),
        line.number("connect"),
        line.number("firstByte"),
        line.number("service"),
        (int) line.number("status"),
        line.has("failure") ? new Failure(line.text("failure"), line.text("detail", "")) : null,
        line.number("bytesSent"),
        line.number("bytesReceived"),
        (int) line.number("connection"),
        (int) line.number("inFlight"),
        (int) line.number("recordedStatus", 0),
        line.number("recordedDuration", -1),
        line.text("request", line.text("route", group)),
        Boolean.TRUE.equals(line.get("misdirected")));
  }

  @Override
  public void close() throws IOException {
    lines.close();
  }
}
