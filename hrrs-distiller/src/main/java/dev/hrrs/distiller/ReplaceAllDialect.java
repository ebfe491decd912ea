package dev.hrrs.distiller;

import org.graalvm.polyglot.Context;
import org.graalvm.polyglot.PolyglotException;

/**
 * The one method on which the dialects disagree. Given a string, {@code replaceAll} was Java's in
 * the original, and took a regular expression; in JavaScript since 2021 it takes plain text. Read
 * the new way, an old script would silently stop removing secrets.
 */
final class ReplaceAllDialect {
  private static final String AS_IN_JAVA =
      """
      (() => {
        const native = String.prototype.replaceAll;
        const Pattern = Java.type('java.util.regex.Pattern');
        String.prototype.replaceAll = function (pattern, replacement) {
          return typeof pattern === 'string' && typeof replacement !== 'function'
              ? Pattern.compile(pattern).matcher(String(this)).replaceAll(String(replacement))
              : native.call(this, pattern, replacement);
        };
      })()\
      """;

  private static final String WARN_OF_PATTERNS =
      """
      (file => {
        const native = String.prototype.replaceAll;
        let warned = false;
        String.prototype.replaceAll = function (pattern, replacement) {
          if (!warned && typeof pattern === 'string' && /\\[.+]|\\\\[dsw.]|\\.[*+]|\\(\\?|\\w\\|\\w/i.test(pattern)) {
            warned = true;
            console.error(`hrrs: ${file}: replaceAll takes a string as plain text in a script with modern syntax; for a pattern, write /.../g`);
          }
          return native.call(this, pattern, replacement);
        };
      })\
      """;

  private ReplaceAllDialect() {}

  static void install(Context context, String name, String code) {
    if (!code.contains("replaceAll")) {
      return;
    }
    if (couldRunOnTheOriginal(code)) {
      context.eval("js", AS_IN_JAVA);
    } else {
      context.eval("js", WARN_OF_PATTERNS).executeVoid(name);
    }
  }

  private static boolean couldRunOnTheOriginal(String code) {
    try (Context old = Script.nashornContext("5").build()) {
      old.parse("js", code);
      return true;
    } catch (PolyglotException modernSyntax) {
      return false;
    }
  }
}
