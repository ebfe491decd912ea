package dev.hrrs.rules.internal.redact;

import dev.hrrs.content.spi.tree.ValueShapes;
import java.util.BitSet;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** What a value's characters say about whether it is a secret. */
final class SecretShapes {

  /** Hears of a range, and of what it holds. */
  @FunctionalInterface
  interface Listener {
    void found(String kind, int start, int end);
  }

  /** The forms that providers publish for their keys, so that scanners can find them. */
  private static final Pattern PROVIDER_KEY =
      Pattern.compile(
          "(?:AKIA|ASIA)[A-Z0-9]{16}(?![A-Za-z0-9])" // AWS
              + "|AIza[\\w-]{30,}+|GOCSPX-[\\w-]{20,}+|ya29\\.[\\w.-]{20,}+" // Google
              + "|do[opr]_v1_\\p{XDigit}{40,}+" // DigitalOcean
              + "|[sr]k_(?:live|test)_\\w{10,}+|whsec_\\w{16,}+" // Stripe
              + "|sq0(?:atp|csp)-[\\w-]{20,}+|shp(?:at|ca|pa|ss)_\\p{XDigit}{32}" // Square, Shopify
              + "|gh[opsur]_\\w{30,}+|github_pat_\\w{30,}+" // GitHub
              + "|gl(?:pat|dt|rt|ptt|oas)-[\\w.-]{19,}+|AT(?:BB|ATT|CTT)[\\w=-]{24,}+" // GitLab,
              // Atlassian
              + "|npm_[A-Za-z0-9]{36}|pypi-Ag[\\w-]{40,}+|dckr_pat_[\\w-]{20,}+|hf_[A-Za-z0-9]{30,}+"
              + "|xox[abeprs]-[\\w-]{10,}+|xapp-\\d-[\\w-]{10,}+" // Slack
              + "|SG\\.[\\w-]{16,}+\\.[\\w-]{16,}+|hv[sb]\\.[\\w-]{24,}+" // SendGrid, Vault
              + "|sk-(?:(?:proj|ant|svcacct)-[\\w-]{20,}+|[A-Za-z0-9]{32,}+)"
              + "|discord(?:app)?\\.com/api/webhooks/\\d++/[\\w-]{30,}+|bot\\d{6,12}+:[\\w-]{30,}+" // Discord, Telegram
              + "|hooks\\.slack\\.com/services/[\\w/]{20,}+");

  private static final String KEY_STARTS =
      "AK AS AI GO ya do sk rk wh sq sh gh gi gl AT np py dc hf xo xa SG hv ho di bo";
  private static final Pattern JWT =
      Pattern.compile("eyJ[\\w-]{6,}+(?:\\.[\\w-]*+){2}(?:(?:\\.[\\w-]{8,}+){2})?");

  /** By their first two characters. */
  private static final BitSet STARTS = new BitSet();

  private static final int SHORTEST_KEY = 15;
  private static final int LONG_RUN = 16;
  private static final int LONGEST_WORD = 19;
  private static final int MOST_CONSONANTS = 5;
  private static final Pattern SHELL_VARIABLE = Pattern.compile("\\$[A-Z_]++");
  private static final Pattern VARIABLE =
      Pattern.compile("\\$\\{[\\w.-]++}|\\$?\\{\\{[^{}]*+}}|%[sd]|~");

  /** What settings say about a secret, in its place. */
  private static final Set<String> KEYWORDS =
      Set.of(
          "true false null none nil undefined yes no on off required optional enabled disabled read write include omit same-origin"
              .split(" ", -1));

  static {
    for (String start : (KEY_STARTS + " ey").split(" ", -1)) {
      STARTS.set(start.charAt(0) << 7 | start.charAt(1));
    }
  }

  private SecretShapes() {}

  static void findKeys(String text, int from, int to, Listener listener) {
    for (int at = from; at <= to - SHORTEST_KEY; at++) {
      char first = text.charAt(at);
      char second = text.charAt(at + 1);
      if ((first | second) < 128
          && STARTS.get(first << 7 | second)
          && isUnbroken(text, at, at + SHORTEST_KEY)) {
        Matcher key = (first == 'e' ? JWT : PROVIDER_KEY).matcher(text).region(at, to);
        if (key.lookingAt()) {
          listener.found(
              first == 'e' ? "tokens in text" : "keys of known providers", at, key.end());
          at = key.end();
        } else if (text.startsWith("eyJ", at) || text.startsWith("SG.", at)) {
          // What failed here would fail again further on in the same run.
          while (at < to
              && (isAlphanumeric(text.charAt(at + 1 < to ? at + 1 : at))
                  || text.startsWith("-", at + 1)
                  || text.startsWith("_", at + 1))) {
            at++;
          }
        }
      }
      // A key starts a word.
      while (at < to && isAlphanumeric(text.charAt(at))) {
        at++;
      }
    }
  }

  /**
   * Whether it is more than words and numbers, as {@code price}, {@code SKU12} and {@code JIRA-7}
   * are.
   */
  static boolean looksGenerated(String value) {
    int switches = 0;
    int run = 0;
    int longest = 0;
    for (int i = 0; i < value.length(); i++) {
      char c = value.charAt(i);
      boolean goesOn = run > 0 && isAlphanumeric(c);
      switches += goesOn && Character.isDigit(c) != Character.isDigit(value.charAt(i - 1)) ? 1 : 0;
      run = isAlphanumeric(c) ? run + 1 : 0;
      longest = Math.max(longest, run);
    }
    return (switches >= 2
            && value.length() >= 7
            && !(value.charAt(4) == '-' && ValueShapes.isTime(value)))
        || ((longest >= LONG_RUN || ValueShapes.isRandom(value)) && !isWords(value));
  }

  /** Whether 16 letters or digits stand in a row. */
  static boolean hasLongRun(String value) {
    int run = 0;
    for (int i = 0; i < value.length() && run < LONG_RUN; i++) {
      run = isAlphanumeric(value.charAt(i)) ? run + 1 : 0;
    }
    return run == LONG_RUN;
  }

  /** Whether it could be a label, a sentence or an identifier such as {@code isMenuOpen}. */
  static boolean isWords(String value) {
    int humps = 0;
    int letters = 0;
    for (int start = 0, end; start < value.length(); start = end) {
      end = endOfWord(value, start);
      if (end == start) {
        char sign = value.charAt(end++);
        boolean endsSentence =
            (sign == '!' || sign == '?') && (end == value.length() || value.charAt(end) == ' ');
        if (sign > ' ' && sign < 128 && !endsSentence && ".,:_/()'-".indexOf(sign) < 0) {
          return false;
        }
      } else if (isPronounceable(value, start, end)) {
        letters += end - start;
        humps += start > 0 && Character.isLetter(value.charAt(start - 1)) ? 1 : 0;
      } else {
        return false;
      }
    }
    return humps == 0 || letters >= 3.4 * (humps + 1);
  }

  /** A word is capitals, or small letters after at most one capital. */
  private static int endOfWord(String value, int start) {
    int end = start;
    while (end < value.length() && Character.isUpperCase(value.charAt(end))) {
      end++;
    }
    if (end - start > 1) {
      return end < value.length() && Character.isLowerCase(value.charAt(end)) ? end - 1 : end;
    }
    while (end < value.length() && Character.isLowerCase(value.charAt(end))) {
      end++;
    }
    return end;
  }

  private static boolean isPronounceable(String value, int start, int end) {
    int consonants = 0;
    for (int i = start; i < end && consonants <= MOST_CONSONANTS; i++) {
      char c = value.charAt(i);
      consonants = c > 127 || "aeiouy".indexOf(c | 0x20) >= 0 ? 0 : consonants + 1;
    }
    boolean capitals = Character.isUpperCase(value.charAt(end - 1));
    return consonants <= MOST_CONSONANTS
        && end - start <= (capitals && value.indexOf('_') < 0 ? MOST_CONSONANTS : LONGEST_WORD);
  }

  /** Whether it has no space, and a digit right beside a letter, as {@code hunter2} has. */
  static boolean mixesDigitsIn(String value) {
    for (int i = 1; i < value.length(); i++) {
      char before = value.charAt(i - 1);
      char c = value.charAt(i);
      if (isAlphanumeric(before)
          && isAlphanumeric(c)
          && Character.isDigit(before) != Character.isDigit(c)) {
        return !ValueShapes.hasSpace(value);
      }
    }
    return false;
  }

  /** Whether it stands in the place of a value, and is none. */
  static boolean isPlaceholder(String value, boolean unquoted) {
    if (value.startsWith("$") && SHELL_VARIABLE.matcher(value).matches()) {
      return unquoted;
    }
    return "$%{~".indexOf(value.charAt(0)) >= 0
        ? VARIABLE.matcher(value).matches() && (unquoted || !mixesDigitsIn(value))
        : value.length() <= 11 && KEYWORDS.contains(value.toLowerCase(Locale.ROOT));
  }

  /** No key has a space, a quote or a comma in it. */
  private static boolean isUnbroken(String text, int from, int to) {
    for (int i = from; i < to; i++) {
      if (text.charAt(i) <= ',') {
        return false;
      }
    }
    return true;
  }

  static int digits(String value) {
    int digits = 0;
    for (int i = 0; i < value.length(); i++) {
      digits += Character.isDigit(value.charAt(i)) ? 1 : 0;
    }
    return digits;
  }

  static boolean isAlphanumeric(char c) {
    return (c >= '0' && c <= '9') || ((c | 0x20) >= 'a' && (c | 0x20) <= 'z');
  }
}
