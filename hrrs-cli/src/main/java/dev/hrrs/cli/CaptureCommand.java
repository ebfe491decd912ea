package dev.hrrs.cli;

import dev.hrrs.cli.internal.process.CommonFlags;
import picocli.CommandLine.Command;

/**
 * {@code hrrs capture}. Every command reads captures, so this is {@code distill} under the name
 * that people look for.
 */
@CommonFlags(
    "-i -o --port --raw-port --real-ip-header --redact --http-allow-url --http-disallow-url"
        + " --rotate-size --exit-after")
@Command(
    name = "capture",
    description = "Record traffic from packets: live, or from pcap and pcapng files.",
    customSynopsis = "${COMMAND-FULL-NAME} -i IN -o OUT [OPTIONS]",
    footer = {
      "%nA live input is pcap://INTERFACE or pcap://any, with port=, bpf=, buffer=64m and"
          + " promiscuous=true.",
      "%nExamples:",
      "  ${COMMAND-FULL-NAME} -i dump.pcap -o traffic.csv",
      "  ${COMMAND-FULL-NAME} -i 'pcap://lo?port=8080' -o traffic.csv --exit-after 5m",
      "  tcpdump -U -w - port 8080 | ${COMMAND-FULL-NAME} -i - -o traffic.csv"
    })
final class CaptureCommand extends DistillCommand {}
