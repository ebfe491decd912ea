package dev.hrrs.pcap.internal;

import dev.hrrs.api.HttpRequestRecordReader;
import dev.hrrs.api.HttpRequestRecordWriter;
import dev.hrrs.api.ReadOptions;
import dev.hrrs.api.RecordStore;
import dev.hrrs.streams.spi.Closer;
import dev.hrrs.streams.spi.Location;
import dev.hrrs.streams.spi.Units;
import java.io.IOException;
import java.net.URI;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Live capture: {@code pcap://INTERFACE?port=8080&bpf=EXPRESSION&buffer=64m&promiscuous=true}. It
 * needs libpcap.
 */
public final class PcapStore implements RecordStore {
  /** For {@link java.util.ServiceLoader}. */
  public PcapStore() {}

  @Override
  public String scheme() {
    return "pcap";
  }

  @Override
  public HttpRequestRecordReader openReader(URI location, ReadOptions options) throws IOException {
    Map<String, String> given =
        new Location.Store(location).parameters("port", "bpf", "filter", "buffer", "promiscuous");
    String device = location.getAuthority();
    if (device == null) {
      throw new IllegalArgumentException(
          "name an interface, as in pcap://lo?port=8080 or pcap://any?port=8080");
    }
    String ports =
        Stream.of(given.get("port"), options.settings().get("port"))
            .filter(Objects::nonNull)
            .collect(Collectors.joining(","));
    String raw = options.settings().getOrDefault("raw-port", "");
    List<String> filters = new ArrayList<>();
    String own = given.get("filter");
    if (own != null) {
      // The ports then select among the packets that it lets through, such as those inside a
      // tunnel.
      filters.add("(" + own + ")");
    } else if (!ports.isEmpty() || !raw.isEmpty()) {
      // Only the first fragment of a datagram has its ports.

      filters.add(
          Stream.of(
                  onPorts("tcp ", ports),
                  onPorts("", raw),
                  Stream.of("(udp and ip[6:2] & 0x1fff != 0)").filter(unused -> !raw.isEmpty()))
              .flatMap(each -> each)
              .collect(Collectors.joining(" or ", "(", ")")));
    }
    if (given.containsKey("bpf")) {
      filters.add("(" + given.get("bpf").replaceAll("(?<=[a-z])\\+|\\+(?=[a-z])", " ") + ")");
    }
    LiveCapture.Settings settings =
        new LiveCapture.Settings(
            device,
            filters.isEmpty() ? "tcp" : String.join(" and ", filters),
            (int) Math.min(1 << 30, Units.size(given.getOrDefault("buffer", "64m"))),
            Units.bool(given.getOrDefault("promiscuous", "false")));
    PacketSource packets;
    try {
      packets = LiveCapture.open(settings, options);
    } catch (LinkageError absent) {
      throw new IOException(
          "live capture needs libpcap; install it, as with 'apt install libpcap0.8', or pipe"
              + " 'tcpdump -U -w -' to -i -",
          absent);
    }
    try {
      return new CaptureReader(
          packets,
          "pcap://" + device,
          (own == null || ports.isEmpty() ? options : withPorts(options, ports)).asLive());
    } catch (IllegalArgumentException invalid) {
      Closer.after(invalid, packets);
      throw invalid;
    }
  }

  private static ReadOptions withPorts(ReadOptions options, String ports) {
    Map<String, String> settings = new HashMap<>(options.settings());
    settings.put("port", ports);
    return options.withSettings(settings);
  }

  private static Stream<String> onPorts(String protocol, String list) {
    if (list.isEmpty()) {
      return Stream.of();
    }
    CaptureReader.ports(list);
    return Arrays.stream(list.split(",", -1))
        .map(port -> protocol + (port.contains("-") ? "portrange " : "port ") + port.strip());
  }

  @Override
  public HttpRequestRecordWriter openWriter(URI location, Map<String, String> settings)
      throws IOException {
    throw new IOException("pcap:// can only be read");
  }

  /** Each capture makes a file of its own. */
  @Override
  public boolean needsAppending(URI location, Map<String, String> settings) {
    return false;
  }
}
