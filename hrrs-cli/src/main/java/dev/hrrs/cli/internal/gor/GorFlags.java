package dev.hrrs.cli.internal.gor;

import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** GoReplay's flags, without their dashes, by what they take and what becomes of them. */
public final class GorFlags {
  /** They have the same names here. */
  static final List<String> RULES =
      List.of(
          "http-allow-method",
          "http-allow-url",
          "http-disallow-url",
          "http-allow-header",
          "http-disallow-header",
          "http-basic-auth-filter",
          "http-header-limiter",
          "http-param-limiter",
          "http-rewrite-url",
          "http-rewrite-header",
          "http-set-header",
          "http-set-param");

  static final Map<String, String> EARLY_SPELLINGS =
      Map.of(
          "output-http-method",
          "http-allow-method",
          "output-http-header",
          "http-set-header",
          "http-header",
          "http-set-header",
          "output-http-url-regexp",
          "http-allow-url",
          "output-http-header-filter",
          "http-allow-header",
          "output-http-header-hash-filter",
          "http-header-limiter",
          "output-http-rewrite-url",
          "http-rewrite-url");

  private static final Set<String> VALUES =
      words(
          """
          exit-after middleware copy-buffer-size input-raw input-raw-engine input-raw-protocol
          input-raw-bpf-filter input-raw-buffer-size input-raw-realip-header input-raw-vlan-vid
          input-raw-vxlan-port input-raw-vxlan-vni input-raw-ignore-interface input-file
          input-file-max-wait input-tcp input-tcp-certificate input-tcp-certificate-key input-http
          input-kafka-host input-kafka-topic input-kafka-offset input-kafka-start-offset
          input-kafka-end-offset input-kafka-mechanism input-kafka-username input-kafka-password
          kafka-tls-ca-cert kafka-tls-client-cert kafka-tls-client-key output-http output-http-workers
          output-http-timeout output-http-redirects output-http-response-buffer output-http-stats-ms
          output-http-elasticsearch output-binary output-binary-workers output-binary-timeout
          output-file output-file-size-limit output-file-queue-limit output-file-max-size-limit
          output-tcp output-ws output-kafka-host output-kafka-topic output-kafka-mechanism
          output-kafka-username output-kafka-password
          """);

  private static final Set<String> SWITCHES =
      words(
          """
          help h help-all version print-routes strict debug stats split-output recognize-tcp-sessions
          prettify-http http-original-host input-raw-track-response input-raw-promisc input-raw-vlan
          input-raw-monitor input-file-loop input-file-dry-run input-tcp-secure input-kafka-json-format
          input-kafka-use-sasl output-stdout output-null output-http-skip-verify
          output-http-track-response output-http-stats output-binary-track-response output-file-append
          output-tcp-secure output-tcp-skip-verify output-tcp-stats output-ws-skip-verify output-ws-stats
          output-kafka-json-format output-kafka-use-sasl
          """);

  /** They took a value in some versions, and none in others. */
  private static final Set<String> OPTIONAL_VALUES = words("verbose input-dummy output-dummy");

  /** They tune what HRRS does another way, or ask for what it always does. */
  private static final Set<String> IDLE_VALUES =
      words(
          """
          http-pprof cpuprofile memprofile input-file-read-depth input-raw-expire input-raw-buffer-timeout
          input-raw-timestamp-type output-http-workers-min output-http-queue-len
          output-http-worker-timeout output-tcp-workers output-tcp-response-buffer output-ws-workers
          output-file-flush-interval output-file-buffer
          """);

  private static final Set<String> IDLE_SWITCHES =
      words(
          """
          input-raw-stats input-raw-allow-incomplete input-raw-override-snaplen input-raw-immediate-mode
          output-http-compatibility-mode output-http-debug output-binary-debug output-tcp-sticky
          output-ws-sticky
          """);

  private GorFlags() {}

  private static Set<String> words(String text) {
    return Set.of(text.strip().split("\\s+", -1));
  }

  static Set<String> all() {
    return Stream.of(
            RULES,
            EARLY_SPELLINGS.keySet(),
            VALUES,
            SWITCHES,
            OPTIONAL_VALUES,
            IDLE_VALUES,
            IDLE_SWITCHES)
        .flatMap(Collection::stream)
        .collect(Collectors.toCollection(TreeSet::new));
  }

  static boolean isSwitch(String flag) {
    return SWITCHES.contains(flag) || IDLE_SWITCHES.contains(flag);
  }

  static boolean mayLackValue(String flag) {
    return OPTIONAL_VALUES.contains(flag);
  }

  static boolean hasNoMeaning(String flag) {
    return IDLE_VALUES.contains(flag) || IDLE_SWITCHES.contains(flag);
  }

  public static String describe() {
    return all().stream()
        .map(
            flag ->
                "  --"
                    + flag
                    + (isSwitch(flag) ? "" : " VALUE")
                    + (hasNoMeaning(flag)
                        ? "  (no effect)"
                        : EARLY_SPELLINGS.containsKey(flag)
                            ? "  (as --" + EARLY_SPELLINGS.get(flag) + ")"
                            : "")
                    + "\n")
        .collect(Collectors.joining("", "\nFlags:\n", ""));
  }
}
