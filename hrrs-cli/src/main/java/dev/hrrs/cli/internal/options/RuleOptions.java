package dev.hrrs.cli.internal.options;

import dev.hrrs.api.Header;
import dev.hrrs.rules.BodyLimits;
import dev.hrrs.rules.Rules;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/**
 * The flags that select, rewrite and redact. Each may repeat, and is passed on under its own name.
 */
public final class RuleOptions {
  @Option(
      names = "--http-allow-method",
      paramLabel = "METHOD",
      description = "Keep only these methods.")
  List<String> httpAllowMethod = new ArrayList<>();

  @Option(
      names = "--http-allow-url",
      paramLabel = "REGEX",
      description = "Keep only targets that match.")
  List<String> httpAllowUrl = new ArrayList<>();

  @Option(
      names = "--http-disallow-url",
      paramLabel = "REGEX",
      description = "Leave out targets that match.")
  List<String> httpDisallowUrl = new ArrayList<>();

  @Option(
      names = "--http-allow-header",
      paramLabel = "NAME:REGEX",
      description = "Keep only requests with such a header.")
  List<String> httpAllowHeader = new ArrayList<>();

  @Option(
      names = "--http-disallow-header",
      paramLabel = "NAME:REGEX",
      description = "Leave out requests with such a header.")
  List<String> httpDisallowHeader = new ArrayList<>();

  @Option(
      names = "--http-basic-auth-filter",
      paramLabel = "REGEX",
      description = "Leave out Basic credentials whose user:password does not match.")
  List<String> httpBasicAuthFilter = new ArrayList<>();

  @Option(
      names = "--http-header-limiter",
      paramLabel = "NAME:25%",
      description = "Keep a share of a header's values, always the same.")
  List<String> httpHeaderLimiter = new ArrayList<>();

  @Option(
      names = "--http-param-limiter",
      paramLabel = "NAME:25%",
      description = "The same for a query parameter.")
  List<String> httpParamLimiter = new ArrayList<>();

  @Option(
      names = "--from",
      paramLabel = "TIME",
      description = "Keep records from this time, such as 2026-01-02T03:04Z.")
  List<String> from = new ArrayList<>();

  @Option(names = "--to", paramLabel = "TIME", description = "Keep records before this time.")
  List<String> to = new ArrayList<>();

  @Option(names = "--group", paramLabel = "NAME", description = "Keep these groups; * is any text.")
  List<String> group = new ArrayList<>();

  @Option(
      names = "--status",
      paramLabel = "CODE",
      description = "Keep recorded statuses such as 404, 5xx or 200-299.")
  List<String> status = new ArrayList<>();

  @Option(names = "--sample", paramLabel = "10%", description = "Keep a share of the records.")
  List<String> sample = new ArrayList<>();

  @Option(
      names = "--max-per-second",
      paramLabel = "N",
      description = "Keep the first N of each recorded second.")
  List<String> maxPerSecond = new ArrayList<>();

  @Option(names = "--limit", paramLabel = "N", description = "Stop once N are kept.")
  List<String> limit = new ArrayList<>();

  @Option(
      names = "--http-rewrite-url",
      paramLabel = "REGEX:NEW",
      description = "Rewrite the target; $1 is a group.")
  List<String> httpRewriteUrl = new ArrayList<>();

  @Option(
      names = "--http-rewrite-header",
      paramLabel = "NAME:REGEX,NEW",
      description = "Rewrite a header.")
  List<String> httpRewriteHeader = new ArrayList<>();

  @Option(names = "--http-remove-header", paramLabel = "NAME", description = "Remove a header.")
  List<String> httpRemoveHeader = new ArrayList<>();

  @Option(
      names = "--http-remove-param",
      paramLabel = "NAME",
      description = "Remove a query parameter.")
  List<String> httpRemoveParam = new ArrayList<>();

  @Option(names = "--http-set-header", paramLabel = "NAME:VALUE", description = "Set a header.")
  List<String> httpSetHeader = new ArrayList<>();

  @Option(
      names = "--http-set-param",
      paramLabel = "NAME=VALUE",
      description = "Set a query parameter.")
  List<String> httpSetParam = new ArrayList<>();

  @Option(
      names = "--redact",
      paramLabel = "WHAT",
      description =
          "Replace with pseudonyms: credentials, pii, header:NAME, param:NAME, cookie:NAME,"
              + " json:PATH or regex:RE.")
  List<String> redact = new ArrayList<>();

  @Option(
      names = "--redact-key-file",
      paramLabel = "FILE",
      description =
          "The key of the pseudonyms; otherwise " + Rules.KEY_VARIABLE + ", or a random one.")
  List<String> redactKeyFile = new ArrayList<>();

  @Option(
      names = "--redact-allow-type",
      paramLabel = "TYPE",
      description = "Keep bodies of this type, such as image/*, that redaction cannot look into.")
  List<String> redactAllowType = new ArrayList<>();

  @Option(
      names = "--descriptors",
      paramLabel = "FILE",
      description = "Name protobuf fields, by the output of protoc --descriptor_set_out.")
  public List<String> descriptors = new ArrayList<>();

  @Option(
      names = "--max-decoded-size",
      paramLabel = "SIZE",
      converter = FlagValues.Size.class,
      description = "A body that decompresses to more is opaque (64m).")
  long maxDecodedSize = BodyLimits.DEFAULTS.maxDecodedBytes();

  @Option(
      names = "--max-nesting",
      paramLabel = "N",
      converter = FlagValues.Count.class,
      description = "So is JSON or XML that is nested deeper (500).")
  int maxNesting = BodyLimits.DEFAULTS.maxNesting();

  @Option(
      names = {"-s", "--script", "--scriptUri"},
      paramLabel = "FILE",
      description = "JavaScript with a function edit(record), or the original's transform(record).")
  @Nullable String script;

  @Option(
      names = "--script-trusted",
      description = "Let the script use all of Java, files and the network included.")
  boolean scriptTrusted;

  @Option(
      names = "--process",
      paramLabel = "COMMAND",
      description = "A script in any language, which takes and prints records as JSON Lines.")
  @Nullable String process;

  @Option(
      names = "--process-timeout",
      paramLabel = "TIME",
      description = "How long it may take over one record (10s).")
  @Nullable Duration processTimeout;

  @Option(
      names = "--middleware",
      paramLabel = "COMMAND",
      description = "A process that speaks GoReplay's middleware protocol.")
  public @Nullable String middleware;

  @Option(
      names = "--middleware-timeout",
      paramLabel = "TIME",
      description = "A message that is not echoed by then is filtered out (5s).")
  Duration middlewareTimeout = Duration.ofSeconds(5);

  public BodyLimits limits() {
    return new BodyLimits(maxDecodedSize, maxNesting);
  }

  /**
   * The set headers that a replayer would otherwise point at its target. It alone sets {@code
   * Host}, since it needs the recorded one to tell which other headers name that.
   */
  List<Header> takeHostHeaders() {
    List<Header> headers = new ArrayList<>();
    for (String setting : List.copyOf(httpSetHeader)) {
      String[] parts = setting.split(":", 2);
      if (parts.length == 2
          && parts[0].strip().matches("(?i)host|origin|referer|x-forwarded-host|forwarded")) {
        Header header = new Header(parts[0].strip(), parts[1].strip());
        headers.add(header);
        if (header.is("Host")) {
          httpSetHeader.remove(setting);
        }
      }
    }
    return headers;
  }
}
