package dev.hrrs.kafka.internal;

import dev.hrrs.api.spi.Text;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Kafka's clients leave some of their own libraries out, and load plug-ins by name. */
final class MissingClasses {
  private static final Pattern NAMED =
      Pattern.compile(
          "Class ([\\w.$]+) (?:could not|cannot) be found|No LoginModule found for ([\\w.$]+)");

  private MissingClasses() {}

  /** What to add, if this failure is for want of a class. */
  static @Nullable String explain(Throwable failure) {
    for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
      String name = missingName(cause);
      if (name != null) {
        return "the class "
            + name
            + " is missing; add "
            + (name.startsWith("org.jose4j.") || name.startsWith("com.fasterxml.jackson.")
                ? "org.bitbucket.b_c:jose4j and com.fasterxml.jackson.core:jackson-databind, which"
                    + " OAUTHBEARER needs,"
                : "its jar")
            + " to the class path. A command then starts with java -cp hrrs.jar:more.jar"
            + " dev.hrrs.cli.Hrrs";
      }
    }
    return null;
  }

  private static @Nullable String missingName(Throwable cause) {
    String message = Text.cause(cause);
    if (cause instanceof ClassNotFoundException || cause instanceof NoClassDefFoundError) {
      return message.matches("[\\w.$/]+") ? message.replace('/', '.') : null;
    }
    Matcher named = NAMED.matcher(message);
    return !named.find() ? null : named.group(1) != null ? named.group(1) : named.group(2);
  }
}
