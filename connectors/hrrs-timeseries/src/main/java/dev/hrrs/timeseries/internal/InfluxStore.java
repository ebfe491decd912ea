package dev.hrrs.timeseries.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.HttpRequestRecordReader;
import dev.hrrs.api.HttpRequestRecordWriter;
import dev.hrrs.api.ReadOptions;
import dev.hrrs.api.RecordRejectedException;
import dev.hrrs.api.spi.Text;
import dev.hrrs.records.spi.StoreAddress;
import dev.hrrs.streams.spi.StoreBatchWriter;
import dev.hrrs.streams.spi.TwoStepStore;
import java.io.IOException;
import java.net.URI;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * {@code influx://HOST:PORT/DATABASE}. With {@code org} or {@code token} it speaks version 2's API,
 * where the path is a bucket.
 */
public final class InfluxStore extends TwoStepStore {
  /** For {@link java.util.ServiceLoader}. */
  public InfluxStore() {
    super("influx");
  }

  @Override
  protected Opening<HttpRequestRecordReader> reader(URI location, ReadOptions options) {
    throw new IllegalArgumentException("influx:// can only be written");
  }

  @Override
  protected Opening<HttpRequestRecordWriter> writer(URI location, Map<String, String> settings)
      throws IOException {
    StoreAddress address =
        new StoreAddress(
            location,
            settings,
            HttpApi.PARAMETERS,
            "org",
            "token",
            "rp",
            "measurement",
            "tags",
            "columns");
    if (address.path().isEmpty()) {
      throw address.invalid("name the database or bucket, as in influx://HOST:8086/metrics");
    }
    String token = address.secret("token");
    String target =
        (token != null || address.text("org") != null
            ? "/api/v2/write?bucket=" + HttpApi.escaped(address.path()) + passedOn(address, "org")
            : "/write?db=" + HttpApi.escaped(address.path()) + passedOn(address, "rp"));
    HttpApi.Endpoint endpoint =
        HttpApi.Endpoint.of(address, 8086, token == null ? null : "Token " + token);
    LineProtocol lines = new LineProtocol(address);
    return () -> new Points(address.name(), endpoint, target, lines);
  }

  private static String passedOn(StoreAddress address, String key) {
    return address.value(key, "", value -> "&" + key + "=" + HttpApi.escaped(value));
  }

  /**
   * A point that is written twice replaces itself, so a batch can be sent again, and in halves to
   * find the points that were refused.
   */
  private static final class Points extends StoreBatchWriter<String> {
    /** Any other 400 is about the request, and would refuse every point. */
    private static final Pattern ABOUT_POINTS =
        Pattern.compile("(?i)(unable|failed) to parse|partial write|conflict|parsing .*line");

    private final HttpApi api;
    private final String target;
    private final LineProtocol lines;

    Points(String name, HttpApi.Endpoint endpoint, String target, LineProtocol lines) {
      super(name, endpoint.patience());
      api = new HttpApi(endpoint);
      this.target = target;
      this.lines = lines;
    }

    @Override
    protected String encode(HttpRequestRecord record) throws RecordRejectedException {
      return lines.of(record);
    }

    @Override
    protected void send(List<Item<String>> items) throws IOException {
      HttpApi.Answer answer =
          api.post(
              target,
              "text/plain",
              items.stream().map(Item::value).collect(Collectors.joining("\n")).getBytes(UTF_8));
      if (answer.status() / 100 == 2) {
        items.forEach(Item::acknowledge);
      } else if (answer.status() != 413
          && answer.status() != 422
          && !(answer.status() == 400 && ABOUT_POINTS.matcher(answer.body().text()).find())) {
        throw answer.toFailure();
      } else if (items.size() == 1) {
        items.get(0).refuse(Text.cause(answer.toFailure()));
      } else {
        send(items.subList(0, items.size() / 2));
        send(items.subList(items.size() / 2, items.size()));
      }
    }

    @Override
    protected void disconnect() {
      api.close();
    }
  }
}
