package dev.hrrs.replayer.report;

import dev.hrrs.replayer.Failure;
import dev.hrrs.replayer.Sample;
import dev.hrrs.replayer.SampleListener;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;

/** Writes each sample to a file that JMeter reads. */
public final class JtlWriter implements SampleListener, Closeable {
  private final ReportFile file;

  private JtlWriter(ReportFile file) {
    this.file = file;
  }

  public static JtlWriter open(Path path) throws IOException {
    ReportFile file = new ReportFile(path);
    file.text()
        .append("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testResults version=\"1.2\">\n");
    return new JtlWriter(file);
  }

  @Override
  public void accept(Sample sample) throws IOException {
    StringBuilder out = file.text();
    out.append("<httpSample t=\"")
        .append(millis(sample.latency()))
        .append("\" lt=\"")
        .append(millis(sample.firstByte()))
        .append("\" ts=\"")
        .append(sample.sentAt() / 1000)
        .append("\" s=\"")
        .append(sample.isSuccess())
        .append("\" rc=\"");
    Markup.escape(sample.outcome(), out).append("\" lb=\"");
    Markup.escape(sample.group(), out).append("\" tn=\"hrrs-").append(sample.connection());
    Failure failure = sample.failure();
    if (failure != null) {
      Markup.escape(failure.detail(), out.append("\" rm=\""));
    }
    out.append("\"/>\n");
    file.endEntry();
  }

  private static long millis(long micros) {
    return (micros + 500) / 1000;
  }

  @Override
  public void close() throws IOException {
    file.text().append("</testResults>\n");
    file.close();
  }
}
