package dev.hrrs.replayer.report;

import dev.hrrs.api.spi.Text;
import dev.hrrs.http.spi.MessageHead;
import dev.hrrs.replayer.Failure;
import dev.hrrs.replayer.Sample;
import dev.hrrs.replayer.SampleListener;
import dev.hrrs.report.spi.Markup;
import dev.hrrs.report.spi.ReportFile;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;

/** Writes each sample to a file that JMeter reads. */
public final class JtlWriter implements SampleListener, Closeable {
  private static final String CSV_HEADER =
      "timeStamp,elapsed,label,responseCode,responseMessage,threadName,dataType,success,failureMessage,bytes,sentBytes,grpThreads,allThreads,Latency,IdleTime,Connect\n";

  private final ReportFile file;
  private final boolean csv;

  private JtlWriter(ReportFile file, boolean csv) {
    this.file = file;
    this.csv = csv;
  }

  /** A name that ends in {@code .csv} gets CSV, and any other XML. */
  public static JtlWriter open(Path path) throws IOException {
    ReportFile file = new ReportFile(path);
    boolean csv = path.toString().matches("(?is).*\\.csv(\\.gz)?");
    file.text()
        .append(
            csv
                ? CSV_HEADER
                : "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testResults version=\"1.2\">\n");
    return new JtlWriter(file, csv);
  }

  @Override
  public void accept(Sample sample) throws IOException {
    if (csv) {
      row(sample, file.text());
    } else {
      element(sample, file.text());
    }
    file.endEntry();
  }

  private static void row(Sample sample, StringBuilder out) {
    Failure failure = sample.failure();
    out.append(timeStamp(sample)).append(',').append(millis(sample.latency())).append(',');
    cell(label(sample), out);
    cell(sample.outcome(), out);
    cell(failure != null ? failure.detail() : MessageHead.reasonFor(sample.status()), out);
    out.append("hrrs-")
        .append(sample.connection())
        .append(",text,")
        .append(sample.isSuccess())
        .append(',');
    cell(failure == null ? "" : failure.cause() + ": " + failure.detail(), out);
    out.append(sample.bytesReceived())
        .append(',')
        .append(sample.bytesSent())
        .append(',')
        .append(sample.inFlight())
        .append(',')
        .append(sample.inFlight())
        .append(',')
        .append(millis(sample.firstByte() == 0 ? 0 : sample.delay() + sample.firstByte()))
        .append(",0,")
        .append(millis(sample.connect()))
        .append('\n');
  }

  /** A spreadsheet would run a cell that starts like a formula, and an apostrophe makes it text. */
  private static void cell(String value, StringBuilder out) {
    String text = Text.printable(value);
    String start = text.stripLeading();
    text = !start.isEmpty() && "=+-@".indexOf(start.charAt(0)) >= 0 ? "'" + text : text;
    boolean quoted = text.indexOf(',') >= 0 || text.indexOf('"') >= 0 || text.indexOf(';') >= 0;
    out.append(quoted ? '"' + text.replace("\"", "\"\"") + '"' : text).append(',');
  }

  private static void element(Sample sample, StringBuilder out) {
    out.append("<httpSample t=\"")
        .append(millis(sample.latency()))
        .append("\" lt=\"")
        .append(millis(sample.firstByte() == 0 ? 0 : sample.delay() + sample.firstByte()))
        .append("\" ts=\"")
        .append(timeStamp(sample))
        .append("\" s=\"")
        .append(sample.isSuccess())
        .append("\" rc=\"");
    Markup.escape(sample.outcome(), out).append("\" lb=\"");
    Markup.escape(label(sample), out).append("\" tn=\"hrrs-").append(sample.connection());
    Failure failure = sample.failure();
    if (failure != null) {
      Markup.escape(failure.detail(), out.append("\" rm=\""));
    }
    out.append("\"/>\n");
  }

  /**
   * JMeter takes this plus the elapsed time for the end, and that time includes any wait to be
   * sent.
   */
  private static long timeStamp(Sample sample) {
    return (sample.sentAt() + sample.service()) / 1000 - millis(sample.latency());
  }

  static String label(Sample sample) {
    return sample.group().isEmpty() ? sample.route() : sample.group();
  }

  private static long millis(long micros) {
    return (micros + 500) / 1000;
  }

  @Override
  public void close() throws IOException {
    file.text().append(csv ? "" : "</testResults>\n");
    file.close();
  }
}
