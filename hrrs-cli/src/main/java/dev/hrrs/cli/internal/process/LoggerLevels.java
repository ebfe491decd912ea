package dev.hrrs.cli.internal.process;

import dev.hrrs.api.spi.Text;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Applies {@code -L}. The logger reads its levels once, so this comes before anything logs. */
public final class LoggerLevels {
  public static final String DEFAULT = "*=warn,com.vlkan.hrrs=info";

  private static final String PREFIX = "org.slf4j.simpleLogger.";
  private static final Pattern SPEC =
      Pattern.compile(
          "(?i)\\s*(\\*|[\\w.$]+)\\s*=\\s*(all|trace|debug|info|warn|error|fatal|off)\\s*");

  private LoggerLevels() {}

  public static void apply(String specs) {
    System.setProperty(PREFIX + "defaultLogLevel", "warn");
    // Its clients warn of each attempt to connect, and we report the outcome.
    System.setProperty(PREFIX + "log.org.apache.kafka", "off");
    // These log what they also throw, with the values of a row or a stack trace.
    System.setProperty(PREFIX + "log.org.mariadb", "off");
    System.setProperty(PREFIX + "log.com.hivemq", "off");
    System.setProperty(PREFIX + "log.io.moquette", "off");
    System.setProperty(PREFIX + "log.software.amazon", "error");
    // The modules that read and write files warn through the platform's logger.
    System.setProperty("java.util.logging.SimpleFormatter.format", "hrrs: %5$s%n");
    System.setProperty(PREFIX + "showThreadName", "false");
    System.setProperty(PREFIX + "showShortLogName", "true");
    for (String text : specs.split(",", -1)) {
      Matcher spec = SPEC.matcher(text);
      if (!spec.matches()) {
        throw new IllegalArgumentException(
            "-L: "
                + Text.quote(text)
                + " is not logger=level, with one of trace, debug, info, warn, error and off");
      }
      String logger = spec.group(1).replaceFirst("^com\\.vlkan\\.hrrs\\b", "dev.hrrs");
      String level =
          spec.group(2).toLowerCase(Locale.ROOT).replace("all", "trace").replace("fatal", "error");
      System.setProperty(
          PREFIX + (logger.equals("*") ? "defaultLogLevel" : "log." + logger), level);
    }
  }
}
