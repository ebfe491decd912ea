package dev.hrrs.cli.internal.gor;

import dev.hrrs.api.spi.Text;
import java.io.IOException;
import java.net.NetworkInterface;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.StringJoiner;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The route of an {@code --input-raw}. */
final class GorCapture {
  private static final Pattern ADDRESS = Pattern.compile("(?s)(.*):((?:\\d+(?:-\\d+)?(?:, ?)?)*)");
  private static final String EVERYWHERE = "|0\\.0\\.0\\.0|::";
  private static final Set<Long> VXLAN_PORTS = Set.of(4789L, 8472L);

  private GorCapture() {}

  static RouteDraft route(Plugin raw, GorArguments arguments, boolean binary) throws IOException {
    String engine = arguments.value("input-raw-engine", "libpcap", text -> text);
    if (!engine.matches("libpcap|raw_socket|af_packet|pcap_file|vxlan")) {
      throw new IllegalArgumentException(
          "--input-raw-engine: "
              + Text.quote(engine)
              + " is not libpcap, raw_socket, af_packet, pcap_file or vxlan");
    }
    if (raw.address().startsWith("k8s://")) {
      throw new IllegalArgumentException(
          "--input-raw k8s:// is not supported; run HRRS beside each pod, as docs/deploying.md"
              + " shows");
    }
    if (arguments.isOn("input-raw-monitor")) {
      throw new IllegalArgumentException(
          "--input-raw-monitor is not supported; pipe 'tcpdump -I -U -w -' to 'hrrs capture -i -'");
    }
    Matcher parts = ADDRESS.matcher(raw.address());
    String host = parts.matches() ? parts.group(1).replaceAll("^\\[|]$", "") : raw.address();
    String ports = parts.matches() ? parts.group(2).replace(" ", "").replaceFirst("^0$", "") : "";
    boolean file = engine.equals("pcap_file") || host.matches("(?s).*\\.pcap(ng)?");
    if (!file && !parts.matches()) {
      throw new IllegalArgumentException(
          "--input-raw: "
              + Text.quote(raw.address())
              + " is not :PORT, HOST:PORT or a capture's file");
    }
    if (binary && ports.isEmpty()) {
      throw new IllegalArgumentException(
          "--input-raw needs a port for the binary protocol, as in :9000 or dump.pcap:9000");
    }
    if (file
        && (arguments.text("input-raw-bpf-filter") != null
            || !arguments.all("input-raw-vlan-vid").isEmpty())) {
      throw new IllegalArgumentException(
          "--input-raw-bpf-filter and --input-raw-vlan-vid are not supported on a file; filter it"
              + " with 'tcpdump -r IN -w OUT' first");
    }
    return raw.route()
        .put(
            "input",
            file
                ? new Plugin(raw.flag(), host, null).file()
                : live(host, ports, engine.equals("vxlan"), arguments))
        .put(
            binary ? "raw-port" : "port",
            ports.isEmpty() || (!binary && arguments.text("input-raw-bpf-filter") != null)
                ? null
                : ports)
        .put("real-ip-header", arguments.text("input-raw-realip-header"))
        .put("no-responses", !arguments.isOn("input-raw-track-response"));
  }

  private static String live(String host, String ports, boolean vxlan, GorArguments arguments)
      throws IOException {
    boolean isInterface = !host.isEmpty() && indexOf(host) > 0;
    List<String> conditions = new ArrayList<>();
    for (String ignored : arguments.all("input-raw-ignore-interface")) {
      int index = isInterface ? 0 : indexOf(ignored);
      if (index > 0) {
        conditions.add("not ifindex " + index);
      }
    }
    String own = arguments.text("input-raw-bpf-filter");
    boolean vlan = arguments.isOn("input-raw-vlan");
    if (vlan && !isInterface) {
      throw new IllegalArgumentException(
          "--input-raw-vlan needs an interface, as in --input-raw eth0:80; Linux shows tags only"
              + " there");
    }
    if (vlan) {
      List<String> ids = arguments.all("input-raw-vlan-vid");
      conditions.addAll(
          ids.isEmpty() ? List.of("vlan") : ids.stream().map(id -> "vlan " + id).toList());
    }
    if (vxlan) {
      conditions.add(tunnel(arguments));
    } else if (own != null) {
      conditions.add("(" + own + ")");
    } else {
      List<String> servers =
          ports.isEmpty() || arguments.isOn("input-raw-promisc")
              ? List.of()
              : servers(host, isInterface);
      // Otherwise the machine's own calls to such a port would be captured too, and so would the
      // replay's.
      if (!servers.isEmpty()) {
        conditions.add(
            "(" + toward("dst", ports, servers) + " or " + toward("src", ports, servers) + ")");
      } else if (vlan) {
        conditions.add(ports.isEmpty() ? "tcp" : "(" + toward("src or dst", ports, servers) + ")");
      } else if (ports.isEmpty() && !isInterface && !host.matches(EVERYWHERE)) {
        conditions.add("host " + host);
      }
    }
    long buffer = arguments.size("input-raw-buffer-size", 0);
    return "pcap://"
        + (isInterface ? host : "any")
        + RouteDraft.query(
            vlan || vxlan || own != null ? "filter" : "bpf",
            conditions.isEmpty() ? null : String.join(" and ", conditions),
            "buffer",
            buffer > 0 ? buffer : null,
            "promiscuous",
            arguments.isOn("input-raw-promisc"));
  }

  /**
   * Zero if there is no such interface. Java knows only those with an address, and a mirror port
   * has none.
   */
  private static int indexOf(String name) throws IOException {
    NetworkInterface known = NetworkInterface.getByName(name);
    if (known != null) {
      return known.getIndex();
    }
    Path index = name.matches("[\\w.@-]+") ? Path.of("/sys/class/net", name, "ifindex") : null;
    return index != null && Files.isRegularFile(index)
        ? Integer.parseInt(Files.readString(index).strip())
        : 0;
  }

  /** A network's number is in the second word after the UDP header. One below 0 is left out. */
  private static String tunnel(GorArguments arguments) {
    long port = arguments.number("input-raw-vxlan-port", 4789);
    if (!VXLAN_PORTS.contains(port) || arguments.text("input-raw-bpf-filter") != null) {
      throw new IllegalArgumentException(
          "--input-raw-engine vxlan is supported only with --input-raw-vxlan-port 4789 or 8472, and"
              + " no --input-raw-bpf-filter");
    }
    StringBuilder filter = new StringBuilder("udp dst port " + port);
    StringJoiner wanted = new StringJoiner(" or ", " and (", ")").setEmptyValue("");
    for (String network : arguments.all("input-raw-vxlan-vni")) {
      if (!network.matches("-?\\d{1,8}")) {
        throw new IllegalArgumentException(
            "--input-raw-vxlan-vni: " + Text.quote(network) + " is not a whole number");
      }
      if (network.startsWith("-")) {
        filter.append(" and udp[12:4] >> 8 != ").append(network.substring(1));
      } else {
        wanted.add("udp[12:4] >> 8 = " + network);
      }
    }
    return filter.append(wanted).toString();
  }

  /** The addresses that the captured server has. */
  private static List<String> servers(String host, boolean isInterface) throws IOException {
    if (host.matches("localhost|127\\.0\\.0\\.1")) {
      return List.of("127.0.0.1", "::1");
    }
    if (!isInterface && !host.matches(EVERYWHERE)) {
      return List.of(host);
    }
    return (isInterface
            ? Stream.ofNullable(NetworkInterface.getByName(host))
            : NetworkInterface.networkInterfaces())
        .flatMap(NetworkInterface::inetAddresses)
        .map(address -> address.getHostAddress().replaceFirst("%.*", ""))
        .distinct()
        .toList();
  }

  private static String toward(String side, String ports, List<String> servers) {
    String onPorts =
        Stream.of(ports.split(",", -1))
            .map(port -> side + (port.contains("-") ? " portrange " : " port ") + port)
            .collect(Collectors.joining(" or ", "(", ")"));
    return servers.isEmpty()
        ? onPorts
        : servers.stream()
            .map(server -> side + " host " + server)
            .collect(Collectors.joining(" or ", "(" + onPorts + " and (", "))"));
  }
}
