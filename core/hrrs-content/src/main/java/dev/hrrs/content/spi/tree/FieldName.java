package dev.hrrs.content.spi.tree;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * What a field's name says about its value, however the name is spelt: {@code X-Api-Key}, {@code
 * api_key} or {@code apiKey}.
 *
 * @param token it holds what a server issues to tell who is calling
 * @param secret it holds a token, a password or a key
 * @param address it may hold a client's IP address
 * @param id it holds something's identifier
 * @param noun the thing that it is about, in the singular: {@code order} for {@code orders} and
 *     {@code orderId}, and nothing for {@code id}
 * @param head the last word of the noun: {@code issue} for {@code parent_issue_id}
 */
public record FieldName(
    String name,
    boolean token,
    boolean secret,
    boolean phone,
    boolean address,
    boolean id,
    String noun,
    String head) {
  private static final Pattern TOKEN =
      Pattern.compile(
          "token(?!iz)|session|sessid|csrf|xsrf|jwt|authorization|bearer|nonce|antiforgery|rememberme|\\b(sid|sess|auth|ticket)\\b");
  private static final Pattern SECRET =
      Pattern.compile(
          "passw|pwd|(user|new|old)pass|(pin|auth)code|passphrase|passcode|secret(?!ar)|credential|signature|(api|access|private|auth|app|license|signing|encryption|ssh)key|\\b(pass|pw|keys?|pin|otp|totp|cvv|cvc|sig|assertion|saml"
              + " ?response|code verifier|cookie)\\b");
  private static final Pattern PHONE =
      Pattern.compile(
          "(?<!head|micro|smart|ear|\\bi)phone|msisdn|\\b(mobile|tel|fax|cell)( number| no)?$");

  private static final Pattern ADDRESS =
      Pattern.compile(
          "\\bip(s|v|addr|address)?\\b|forwarded( for)?$|(remote|client|external|viewer)"
              + " addr(ess)?$|clientip");

  private static final Pattern COUNT =
      Pattern.compile(
          "\\b(max|min|total|num|prompt|completion|input|output|cached|reasoning|active)"
              + " (tokens|sessions)$");

  /** A last word that makes it a fact about a secret, as in {@code token_type}. */
  private static final Set<String> ABOUT =
      Set.of(
          "type",
          "count",
          "length",
          "ttl",
          "expiry",
          "expires",
          "in",
          "at",
          "url",
          "uri",
          "endpoint",
          "name",
          "method",
          "algorithm",
          "required",
          "enabled",
          "timeout",
          "param");

  private static final Set<String> IDS =
      Set.of(
          "id",
          "ids",
          "pk",
          "uuid",
          "guid",
          "ref",
          "reference",
          "slug",
          "code",
          "number",
          "key",
          "cursor");

  private static final Set<String> VERBS =
      Set.of(
          "create new add save submit place edit update delete remove view show details search list api"
              .split(" ", -1));

  /** Names repeat from record to record. Entries are immutable, so threads may race for a slot. */
  private static final @Nullable FieldName[] RECENT = new FieldName[4096];

  private static final int LONGEST = 100;

  public static FieldName of(String name) {
    if (name.length() > LONGEST) {
      return parse(name.substring(name.length() - LONGEST));
    }
    int slot = name.hashCode() & (RECENT.length - 1);
    FieldName known = RECENT[slot];
    if (known == null || !known.name.equals(name)) {
      known = parse(name);
      RECENT[slot] = known;
    }
    return known;
  }

  /** Whether it is the half of a pair that names the other, as in {@code {"name":…,"value":…}}. */
  public static boolean isLabel(String name) {
    return endsWith(name, "name")
        || endsWith(name, "key")
        || name.equals("field")
        || name.equals("type")
        || name.equals("kind")
        || name.equals("path");
  }

  /** Whether it is the other half. */
  public static boolean isLabelled(String name) {
    return endsWith(name, "value")
        || endsWith(name, "values")
        || name.equals("val")
        || name.equals("data")
        || name.equals("stringData");
  }

  private static boolean endsWith(String name, String word) {
    return !name.isEmpty()
        && (name.charAt(name.length() - 1) | 0x20) == word.charAt(word.length() - 1)
        && name.regionMatches(true, name.length() - word.length(), word, 0, word.length());
  }

  /** Whether a part of a path says what is done, and not to what. */
  public static boolean isVerb(String segment) {
    return VERBS.contains(segment);
  }

  /** Its words, in lower case. */
  public static List<String> words(String name) {
    List<String> words = new ArrayList<>(4);
    for (int start = 0, end = 1; start < name.length(); end++) {
      if (!Character.isLetter(name.charAt(start))) {
        start = end;
      } else if (end == name.length() || startsWord(name, end)) {
        words.add(name.substring(start, end).toLowerCase(Locale.ROOT));
        start = end;
      }
    }
    return words;
  }

  /**
   * At a sign, at a capital after a small letter, or at the last capital before a word: {@code
   * APIKey}.
   */
  private static boolean startsWord(String name, int at) {
    return !Character.isLetter(name.charAt(at))
        || (Character.isUpperCase(name.charAt(at))
            && (Character.isLowerCase(name.charAt(at - 1))
                || (Character.isUpperCase(name.charAt(at - 1))
                    && at + 2 < name.length()
                    && Character.isLowerCase(name.charAt(at + 1))
                    && Character.isLowerCase(name.charAt(at + 2)))));
  }

  /** Its words with spaces between them, or nothing if it only names a fact about them. */
  public static String subject(String name) {
    List<String> words = words(name);
    return words.isEmpty() || ABOUT.contains(words.get(words.size() - 1))
        ? ""
        : COUNT.matcher(String.join(" ", words)).replaceFirst("");
  }

  private static FieldName parse(String name) {
    List<String> words = words(name);
    String last = words.isEmpty() ? "" : words.get(words.size() - 1);
    String phrase = subject(name);
    boolean token = TOKEN.matcher(phrase).find();
    boolean id = IDS.contains(last);
    List<String> stem =
        words.subList(
            words.size() > 1 && words.get(0).equals("x") ? 1 : 0, words.size() - (id ? 1 : 0));
    return new FieldName(
        name,
        token,
        token || SECRET.matcher(phrase).find(),
        PHONE.matcher(phrase).find(),
        ADDRESS.matcher(phrase).find(),
        id,
        singular(String.join("", stem)),
        stem.isEmpty() ? "" : singular(stem.get(stem.size() - 1)));
  }

  /**
   * Also drops a final e, so that {@code boxes} meets {@code box} and {@code cases} meets {@code
   * case}.
   */
  private static String singular(String word) {
    int end = word.length();
    if (word.endsWith("people") || word.endsWith("children")) {
      return word.replace("people", "person").replace("children", "child");
    }
    if (end > 4 && word.endsWith("ies")) {
      return word.substring(0, end - 3) + "y";
    }
    while (end > 2 && (word.charAt(end - 1) == 'e' || word.charAt(end - 1) == 's')) {
      end--;
    }
    return word.substring(0, end);
  }
}
