package dev.hrrs.interop.internal.accesslog;

import dev.hrrs.content.spi.json.JsonObject;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Takes off what container runtimes and log collectors put around a server's lines. */
final class ContainerLines {

  private static final String TIME = "\\d{4}-\\d\\d-\\d\\dT[\\d:.]++(?:Z|[+-][\\d:]++)";
  private static final Pattern CRI = Pattern.compile(TIME + " (stdout|stderr) ([FP])\\S*+(?: |$)");
  private static final Pattern COLOUR = Pattern.compile("\033\\[[\\d;]*+m");
  private static final Pattern PREFIX =
      Pattern.compile(
          String.join(
              "|",
              // syslog and journalctl
              "(?:<\\d+>)?(?:\\w{3} +\\d\\d? [\\d:.]++|"
                  + TIME
                  + ") \\S++ [\\w./-]++(?:\\[\\d+])?: ",
              // docker logs and kubectl logs, with --timestamps
              TIME + " ",
              // docker compose
              "[\\w.-]++ ++\\| ",
              // grep, given several files
              "[\\w./-]{0,200}\\.log(?:[.-]\\d[\\w.-]*+)?:(?!\\d* )",
              // kubectl logs --prefix
              "\\[pod/\\S+] "));
  private static final int MAX_PREFIXES = 3;

  private final Map<String, StringBuilder> begun = new HashMap<>();
  private final int maxLength;

  ContainerLines(int maxLength) {
    this.maxLength = maxLength;
  }

  /** The server's line, or null if more of it is to come: a runtime splits lines at 16 KiB. */
  @Nullable String unwrap(String line) {
    Matcher cri = CRI.matcher(line);
    if (cri.lookingAt()) {
      return join(cri.group(1), line.substring(cri.end()), cri.group(2).equals("F"));
    }
    if (line.startsWith("{") && line.contains("\"log\":") && line.contains("\"stream\":")) {
      JsonObject docker = JsonLog.parseObject(line);
      if (docker.get("log") instanceof String text
          && docker.get("stream") instanceof String stream) {
        // Collectors that pass Docker's lines on drop the line break, and have joined the parts.
        return join(
            stream, text.replaceFirst("\r?\n$", ""), text.endsWith("\n") || text.length() < 16_000);
      }
    }
    return line;
  }

  private @Nullable String join(String stream, String part, boolean isLast) {
    StringBuilder whole = begun.computeIfAbsent(stream, unused -> new StringBuilder());
    if (whole.length() <= maxLength) {
      whole.append(part);
    }
    if (!isLast) {
      return null;
    }
    begun.remove(stream);
    if (whole.length() > maxLength) {
      throw new IllegalArgumentException(
          "the parts of the line are over the limit of " + maxLength + " bytes (max-line-size)");
    }
    return whole.toString();
  }

  boolean isInsideLine() {
    return !begun.isEmpty();
  }

  /** The line, and then what is left after each prefix. */
  static List<String> layers(String line) {
    List<String> layers = new ArrayList<>();
    String rest =
        (line.indexOf('\033') < 0 ? line : COLOUR.matcher(line).replaceAll("")).stripLeading();
    layers.add(rest);
    for (Matcher prefix = PREFIX.matcher(rest);
        layers.size() <= MAX_PREFIXES && prefix.lookingAt();
        prefix = PREFIX.matcher(rest)) {
      rest = rest.substring(prefix.end()).stripLeading();
      layers.add(rest);
    }
    return layers;
  }
}
