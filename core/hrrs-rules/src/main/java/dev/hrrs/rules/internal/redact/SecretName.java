package dev.hrrs.rules.internal.redact;

import dev.hrrs.content.spi.tree.FieldName;
import java.util.BitSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * How surely a name says that its value is a secret.
 *
 * @param own for the value that has the name
 * @param nested for the values in an object or element that has it
 * @param phone it is a phone number's
 * @param address its value may hold IP addresses
 */
record SecretName(String name, Strength own, Strength nested, boolean phone, boolean address) {

  /** In ascending order. */
  enum Strength {
    NONE,
    /** {@code code}, which is a secret only in a login. */
    CODE,
    /** Such as {@code key}: the value must also look generated. */
    AMBIGUOUS,
    /** What a server issues. */
    TOKEN,
    /** What a person chooses or types, and so may look like anything. */
    PASSWORD
  }

  private static final Pattern PASSWORD =
      Pattern.compile(
          "passw|pwd|\\bpsk\\b|key"
              + " material|(user|new|old|db|key|store|require)pass\\b|(pin|auth)code|passphrase|passcode|secret(?!ar)|mnemonic|(api|access|priv|private|auth|app|license|signing|encryption|ssh|master|account)"
              + " ?keys?\\b|\\b(mfa|fa|t?otp|recovery|backup|security|device|verif\\w+|sms|confirm\\w*|one"
              + " ?time|factor|login|reset|activation|access|auth\\w*) ?codes?$|\\b(security"
              + " answer|seed phrase|recovery phrase)");
  private static final Pattern SHORT_PASSWORD =
      Pattern.compile("\\b(pass|pw|pin|t?otp|cvv|cvc)\\b");
  private static final Pattern TOKEN =
      Pattern.compile(
          "token(?!iz)|csrf|xsrf|jwt|authorization|bearer|nonce|antiforgery|rememberme|credential|saml"
              + " ?response|code ?verifier|(session|sess)("
              + " ?(id|key))?$|\\b(sid|auth|authentication|sig|assertion)$|signature$");
  private static final Pattern TICKET_ID = Pattern.compile("\\bticket .");

  /** A last word that makes it a fact about a secret, beside those that {@link FieldName} knows. */
  private static final Set<String> ABOUT =
      Set.of(
          "description policy link label changed strength placeholder error errors message title prefix mode status format size duration lifetime date time supported"
              .split(" ", -1));

  /** Names repeat from record to record. Entries are immutable, so threads may race for a slot. */
  private static final @Nullable SecretName[] RECENT = new SecretName[4096];

  private static final int LONGEST = 100;

  /**
   * Every name that means something here has one of these in it. Scripts have too many names to
   * parse all.
   */
  private static final BitSet STEMS = new BitSet();

  private static final int PW = pack("pw");
  private static final int IP = pack("ip");

  static {
    for (String stem :
        "psk pas cod ecr mne key swe phr pin otp cvv cvc oke srf jwt uth bea onc org emb ede aml ess sid sig ser ick ook hon msi mob tel fax cel war ddr"
            .split(" ", -1)) {
      STEMS.set(pack(stem));
    }
  }

  static SecretName of(String name) {
    if (name.length() > LONGEST) {
      return parse(name.substring(name.length() - LONGEST));
    }
    int slot = name.hashCode() & (RECENT.length - 1);
    SecretName known = RECENT[slot];
    if (known == null || !known.name.equals(name)) {
      known = parse(name);
      RECENT[slot] = known;
    }
    return known;
  }

  /**
   * Whether it names a fact about the thing around it, as {@code format} and {@code minLength} do.
   */
  static boolean isFact(String name) {
    List<String> words = FieldName.words(name);
    return !words.isEmpty()
        && (FieldName.subject(name).isEmpty() || ABOUT.contains(words.get(words.size() - 1)));
  }

  static boolean isCookies(String name) {
    return name.regionMatches(true, name.length() - 6, "cookie", 0, 6)
        || name.regionMatches(true, name.length() - 7, "cookie", 0, 6);
  }

  boolean isSecret() {
    return own.compareTo(Strength.AMBIGUOUS) >= 0;
  }

  private static boolean hasStem(String name) {
    int last = 0;
    for (int i = 0; i < name.length(); i++) {
      last = (last << 5 | (name.charAt(i) & 31)) & 0x7fff;
      if (STEMS.get(last) || (last & 0x3ff) == PW || (last & 0x3ff) == IP) {
        return true;
      }
    }
    return false;
  }

  private static int pack(String letters) {
    return letters.chars().reduce(0, (packed, c) -> packed << 5 | (c & 31));
  }

  private static SecretName parse(String name) {
    if (!hasStem(name)) {
      return new SecretName(name, Strength.NONE, Strength.NONE, false, false);
    }
    FieldName field = FieldName.of(name);
    String phrase = FieldName.subject(name);
    String last = phrase.substring(phrase.lastIndexOf(' ') + 1);
    phrase = ABOUT.contains(last) ? "" : phrase;
    boolean password = PASSWORD.matcher(phrase).find();
    Strength own;
    if (password || SHORT_PASSWORD.matcher(phrase).find()) {
      own = last.equals("id") ? Strength.AMBIGUOUS : Strength.PASSWORD;
    } else if (TOKEN.matcher(phrase).find()) {
      own = last.equals("id") && !phrase.contains("sess") ? Strength.AMBIGUOUS : Strength.TOKEN;
    } else if ((field.secret() || last.equals("cookies"))
        && !phrase.isEmpty()
        && !TICKET_ID.matcher(phrase).find()) {
      own = Strength.AMBIGUOUS;
    } else {
      own = phrase.equals("code") ? Strength.CODE : Strength.NONE;
    }
    Strength nested =
        password
                || phrase.contains("credential")
                || (own == Strength.TOKEN && phrase.contains("token"))
            ? Strength.PASSWORD
            : own.compareTo(Strength.AMBIGUOUS) < 0 || last.equals("ticket")
                ? Strength.NONE
                : Strength.AMBIGUOUS;
    return new SecretName(name, own, nested, field.phone() && !phrase.isEmpty(), field.address());
  }
}
