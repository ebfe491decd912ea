package dev.hrrs.cli.internal.options;

import dev.hrrs.api.ReadOptions;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags of every command that reads records. */
public final class InputOptions extends TrafficOptions {
  @Option(
      names = {"-i", "--inputUri"},
      paramLabel = "IN",
      description =
          "A file, glob or directory; - for standard input; or a location: kafka, tcp, gor-tcp,"
              + " mirror, pcap, raw-tcp, udp, unix, ws, mqtt, timer, s3 or jdbc. Several are merged"
              + " by time.")
  List<String> locations = new ArrayList<>();

  @Option(names = "--strict", description = "Stop at the first damaged line.")
  boolean strict;

  @Option(
      names = "--max-line-size",
      paramLabel = "SIZE",
      converter = FlagValues.Size.class,
      description = "Skip longer lines (64m).")
  long maxLineSize = ReadOptions.DEFAULTS.maxLineBytes();

  @Option(
      names = "--max-head-size",
      paramLabel = "SIZE",
      converter = FlagValues.Size.class,
      description = "Skip records with a larger URI and headers (256k).")
  long maxHeadSize = ReadOptions.DEFAULTS.maxHeadBytes();

  @Option(
      names = "--port",
      paramLabel = "PORT",
      description = "In a capture, only these TCP ports, such as 80,8000-8099.")
  List<String> ports = new ArrayList<>();

  @Option(
      names = "--raw-port",
      paramLabel = "PORT",
      description = "In a capture, record these TCP and UDP ports as raw messages.")
  List<String> rawPorts = new ArrayList<>();

  @Option(
      names = "--real-ip-header",
      paramLabel = "NAME",
      description = "In a capture, add the client's address as this header.")
  @Nullable String realIpHeader;

  @Option(
      names = "--log-format",
      paramLabel = "FORMAT",
      description = "The nginx log_format of an access log that is not known by its content.")
  @Nullable String logFormat;

  @Option(
      names = "--insecure-listen",
      description = "Let tcp:// listen beyond loopback without TLS and a token.")
  boolean insecureListen;
}
