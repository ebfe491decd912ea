package dev.hrrs.replayer.report;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.io.JsonStringEncoder;
import dev.hrrs.api.Accounting;
import dev.hrrs.api.SkipHandler;
import dev.hrrs.content.spi.json.Json;
import dev.hrrs.replayer.Correlation;
import dev.hrrs.replayer.Failure;
import dev.hrrs.replayer.ReplaySummary;
import dev.hrrs.replayer.Sample;
import dev.hrrs.replayer.SampleListener;
import dev.hrrs.replayer.spi.DivergenceReport;
import dev.hrrs.report.spi.ReportFile;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;

/**
 * The file that keeps every sample, from which any report can be made later. It is JSON Lines: a
 * version, then the samples, then what the run knew besides them.
 */
public final class Results implements SampleListener, Closeable {
  static final String MARK = "hrrsResults";
  static final int VERSION = 1;

  private final ReportFile file;

  private Results(ReportFile file) {
    this.file = file;
  }

  public static Results create(Path path) throws IOException {
    ReportFile file = new ReportFile(path);
    file.text().append("{\"" + MARK + "\":" + VERSION + "}\n");
    file.flush();
    return new Results(file);
  }

  /** Throws unless each is a results file. */
  public static void check(List<Path> files) throws IOException {
    for (Path file : files) {
      ResultsReader.check(file);
    }
  }

  /** Gives a listener the samples of these files, merged by time, and sums them up. */
  public static ReplaySummary read(
      List<Path> files, int maxGroups, SkipHandler skips, SampleListener listener)
      throws IOException {
    return ResultsReader.merge(files, maxGroups, skips, listener);
  }

  @Override
  public void accept(Sample sample) throws IOException {
    StringBuilder out = file.text().append("{\"sentAt\":").append(sample.sentAt());
    text("group", sample.group(), out);
    if (!sample.route().equals(sample.group())) {
      text("route", sample.route(), out);
    }
    text("request", sample.request(), out);
    text("target", sample.target(), out);
    if (sample.scheduled()) {
      out.append(",\"delay\":").append(sample.delay()).append(",\"lag\":").append(sample.lag());
    }
    out.append(",\"connect\":")
        .append(sample.connect())
        .append(",\"firstByte\":")
        .append(sample.firstByte())
        .append(",\"service\":")
        .append(sample.service())
        .append(",\"status\":")
        .append(sample.status())
        .append(",\"bytesSent\":")
        .append(sample.bytesSent())
        .append(",\"bytesReceived\":")
        .append(sample.bytesReceived())
        .append(",\"connection\":")
        .append(sample.connection())
        .append(",\"inFlight\":")
        .append(sample.inFlight());
    if (sample.recordedStatus() != 0) {
      out.append(",\"recordedStatus\":").append(sample.recordedStatus());
    }
    if (sample.misdirected()) {
      out.append(",\"misdirected\":true");
    }
    if (sample.recordedDuration() >= 0) {
      out.append(",\"recordedDuration\":").append(sample.recordedDuration());
    }
    Failure failure = sample.failure();
    if (failure != null) {
      text("failure", failure.cause(), out);
      text("detail", failure.detail(), out);
    }
    out.append("}\n");
    file.endEntry();
  }

  private static void text(String name, String value, StringBuilder out) {
    JsonStringEncoder.getInstance()
        .quoteAsString(value, out.append(",\"").append(name).append("\":\""));
    out.append('"');
  }

  /** Ends the file of a run that came to its end. */
  public void finish(ReplaySummary summary) {
    file.text().append(Json.line(json -> writeFacts(summary, json))).append('\n');
  }

  static void writeFacts(ReplaySummary summary, JsonGenerator json) throws IOException {
    Accounting records = summary.accounting();
    json.writeObjectFieldStart("records");
    json.writeNumberField("read", records.read());
    json.writeNumberField("sent", records.delivered());
    json.writeNumberField("filtered", records.filtered());
    json.writeNumberField("added", records.added());
    Json.counts("skipped", records.skipped(), json);
    json.writeEndObject();
    json.writeStringField("shard", summary.shard());
    Json.counts("notes", summary.notes(), json);
    Correlation correlation = summary.correlation();
    json.writeObjectFieldStart("correlation");
    json.writeNumberField("sessions", correlation.sessions());
    json.writeNumberField("substituted", correlation.substituted());
    json.writeNumberField("unresolved", correlation.unresolved());
    json.writeNumberField("unissued", correlation.unissued());
    json.writeNumberField("forgotten", correlation.forgotten());
    json.writeEndObject();
    DivergenceReport.write(summary.divergences(), json);
    json.writeFieldName("warnings");
    json.writeArray(summary.warnings().toArray(String[]::new), 0, summary.warnings().size());
  }

  @Override
  public void close() throws IOException {
    file.close();
  }
}
