package dev.hrrs.transport.internal.device;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.hrrs.api.HttpRequestRecordReader;
import dev.hrrs.api.HttpRequestRecordWriter;
import dev.hrrs.api.Payload;
import dev.hrrs.api.ReadOptions;
import dev.hrrs.http.spi.GorMessages;
import dev.hrrs.http.spi.HttpMessage;
import dev.hrrs.net.spi.TcpListener;
import dev.hrrs.records.spi.StoreAddress;
import dev.hrrs.streams.spi.TwoStepStore;
import dev.hrrs.streams.spi.Units;
import java.io.IOException;
import java.net.URI;
import java.time.Duration;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;

/** {@code gor-tcp://HOST:PORT}: the messages and separator of GoReplay's files, over TCP. */
public final class GorTcpStore extends TwoStepStore {
  /** For {@link java.util.ServiceLoader}. */
  public GorTcpStore() {
    super("gor-tcp");
  }

  @Override
  protected Opening<HttpRequestRecordReader> reader(URI location, ReadOptions options)
      throws IOException {
    StoreAddress address =
        new StoreAddress(location, options.settings(), List.of("cert", "key", "wait"));
    Duration wait = address.value("wait", Duration.ofSeconds(5), Units::duration);
    ReadOptions framed =
        options
            .withSettings(
                Map.of(
                    "framing",
                    "delimiter:" + HexFormat.of().formatHex(GorMessages.SEPARATOR.getBytes(UTF_8)),
                    "max-connections",
                    options
                        .settings()
                        .getOrDefault(
                            "max-connections",
                            Integer.toString(TcpListener.DEFAULT_MAX_CONNECTIONS))))
            .withMaxPayloadBytes(options.maxLineBytes());
    Opening<HttpRequestRecordReader> messages = StreamSocketStore.Tcp.listener(address, framed);
    return () -> new GorPairingReader(messages.open(), address.name(), wait, options);
  }

  @Override
  protected Opening<HttpRequestRecordWriter> writer(URI location, Map<String, String> settings)
      throws IOException {
    StoreAddress address = new StoreAddress(location, settings, StoreAddress.TLS, "tls");
    Link.Dialing dialing = StreamSocketStore.Tcp.dialing(address);
    return () ->
        new LinkWriter(
            address.name(),
            dialing,
            settings,
            record ->
                List.of(
                    new Link.Message(
                        Payload.adopt(
                            HttpMessage.join(GorMessages.separated(GorMessages.of(record, true)))),
                        false)));
  }
}
