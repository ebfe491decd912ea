package dev.hrrs.cli.internal.routes;

import dev.hrrs.api.spi.Text;
import dev.hrrs.streams.spi.Location;
import java.io.IOException;
import java.nio.file.Path;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import picocli.CommandLine.Model.OptionSpec;

/** Makes the paths in a routes file relative to that file. */
final class RelativePaths {
  /** The parameters of a location that name a file. */
  private static final Pattern IN_QUERY =
      Pattern.compile(
          "([?&;](?:(?:cert|key|ca-cert|client-cert|client-key|token-file)=|(?:password|token|api-key)=file:))([^&;]+)");

  private RelativePaths() {}

  /** By the flag's kind of value, which its label tells. */
  static String resolve(OptionSpec flag, String value, Path directory) {
    return switch (flag.paramLabel()) {
      case "IN", "OUT" -> inLocation(value, directory, flag.paramLabel().equals("OUT"));
      case "FILE", "DIR", "DIRECTORY" ->
          value.equals("-")
              ? value
              : Location.parse(value) instanceof Location.Local local
                  ? directory.resolve(local.path()).toString()
                  : value;
      case "URL" -> inSecret(value, directory);
      case "NAME=VALUE" ->
          value.substring(0, value.indexOf('=') + 1)
              + (flag.longestName().equals("--set-field")
                  ? inSecret(value.substring(value.indexOf('=') + 1), directory)
                  : value.substring(value.indexOf('=') + 1));
      default -> flag.type() == Path.class ? directory.resolve(value).toString() : value;
    };
  }

  static String inSecret(String value, Path directory) {
    return value.matches("(?s)file:(?!\\d+(/|$)).+")
        ? "file:" + directory.resolve(value.substring("file:".length()))
        : value;
  }

  private static String inLocation(String value, Path directory, boolean isOutput) {
    Location location = Location.parse(value);
    if (location instanceof Location.Local local && !value.matches("env:[A-Za-z_]\\w*")) {
      try {
        local.refuseAddress();
      } catch (IOException slip) {
        throw new IllegalArgumentException(Text.cause(slip), slip);
      }
      // Only what the user wrote has placeholders.
      return Path.of(isOutput ? directory.toString().replace("%", "%%") : directory.toString())
              .resolve(local.path())
          + (value.endsWith("/") ? "/" : "");
    }
    // The query of a web address belongs to its server.
    if (value.matches("(?is)(https?|wss?)://.*") && !value.matches("(?s).*[?&]listen\\b.*")) {
      return value;
    }
    return IN_QUERY
        .matcher(value)
        .replaceAll(
            parameter ->
                Matcher.quoteReplacement(
                    parameter.group(1) + directory.resolve(parameter.group(2))));
  }
}
