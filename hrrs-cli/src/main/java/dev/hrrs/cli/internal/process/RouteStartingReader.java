package dev.hrrs.cli.internal.process;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.HttpRequestRecordReader;
import java.io.IOException;
import java.time.Duration;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Marks a route as started when its command first asks for a record. The routes that send to it
 * start then, and what they sent any earlier would queue up and lose its pace.
 */
public final class RouteStartingReader implements HttpRequestRecordReader {
  private final HttpRequestRecordReader source;
  private boolean asked;

  private RouteStartingReader(HttpRequestRecordReader source) {
    this.source = source;
  }

  public static HttpRequestRecordReader of(HttpRequestRecordReader source) {
    return RouteScope.current() == null ? source : new RouteStartingReader(source);
  }

  private HttpRequestRecordReader ask() {
    if (!asked) {
      asked = true;
      RouteScope.markStarted();
    }
    return source;
  }

  @Override
  public @Nullable HttpRequestRecord read() throws IOException {
    return ask().read();
  }

  @Override
  public boolean awaitNext(Duration timeout) throws IOException {
    return ask().awaitNext(timeout);
  }

  @Override
  public Map<String, Long> skipped() {
    return source.skipped();
  }

  @Override
  public long filtered() {
    return source.filtered();
  }

  @Override
  public long added() {
    return source.added();
  }

  @Override
  public void close() throws IOException {
    source.close();
  }
}
