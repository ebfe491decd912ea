package dev.hrrs.rules.internal.redact;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.hrrs.api.spi.HttpSyntax;
import dev.hrrs.content.spi.coding.Edit;
import dev.hrrs.content.spi.coding.Escaping;
import dev.hrrs.content.spi.tree.ContentNode;
import dev.hrrs.content.spi.tree.CookieSyntax;
import dev.hrrs.content.spi.tree.ValueShapes;
import dev.hrrs.rules.internal.redact.SecretName.Strength;
import dev.hrrs.rules.spi.RecordValues;
import dev.hrrs.rules.spi.TrackedRule;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Locale;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Gives claimed values their pseudonyms, remembers them, and keeps what is derived from them in
 * step.
 */
final class Replacements {
  private static final Pattern SCHEME = Pattern.compile("(?i)(?:bearer|basic|token) ++");
  private static final Pattern USER =
      Pattern.compile(
          "(?i)(?:users?|login|accounts?|clients?|owner|uid)(?:[_-]?(?:name|id))?]?$|^name$");
  private static final Pattern NUMBERED_WORD = Pattern.compile("[a-z]++[-_]\\d++");
  private static final Pattern ONE_WORD = Pattern.compile("\\p{Lu}?\\p{Ll}++");
  private static final Pattern LONG_RUN = Pattern.compile("[A-Za-z0-9]{32,}+");
  private static final int CHALLENGE_LENGTH = 43;
  private static final int LONG_PASSWORD = 12;

  private final KnownSecrets known;
  private final Pseudonyms pseudonyms;
  private final List<RedactionAudit.Finding> findings = new ArrayList<>();
  private final KnownSecrets.Searched searched = new KnownSecrets.Searched();
  private boolean learnsOnly;
  private boolean inRequest;
  private boolean learned;
  private boolean keepsLengths;

  Replacements(KnownSecrets known, Pseudonyms pseudonyms) {
    this.known = known;
    this.pseudonyms = pseudonyms;
  }

  /** While it only learns, every value stays as it is. */
  void startRecord(boolean onlyLearns) {
    learnsOnly = onlyLearns;
    inRequest = true;
    learned = false;
    findings.clear();
    searched.clear();
  }

  void keepLengths(boolean keeps) {
    keepsLengths = keeps;
  }

  void startResponse() {
    inRequest = false;
  }

  KnownSecrets.Searched searched() {
    return searched;
  }

  boolean learnsOnly() {
    return learnsOnly;
  }

  /** Whether this record showed something that may concern a part of it that was already done. */
  boolean hasLearned() {
    return learned;
  }

  List<RedactionAudit.Finding> findings() {
    return findings;
  }

  /**
   * A node's new text. What says how to read the secret stays, such as a scheme or a cookie's name.
   */
  String ofNode(ReplacementReason claim, ContentNode node) {
    String value = node.text();
    String name = node.name();
    if (node.kind() == ContentNode.Kind.COOKIE) {
      return ofCookie(claim, value);
    }
    if (SecretName.isCookies(name) && value.indexOf('=') > 0) {
      boolean sets =
          name.regionMatches(true, 0, "set", 0, 3) || node.kind() == ContentNode.Kind.LITERAL;
      return Edit.apply(
          value,
          (sets ? CookieSyntax.inSetCookie(value) : CookieSyntax.inCookie(value))
              .stream()
                  .map(
                      cookie ->
                          new Edit(
                              cookie.from(),
                              cookie.from() + cookie.value().length(),
                              ofCookie(claim, cookie.value())))
                  .toList());
    }
    if (isCalled(name, "verifier")) {
      learned |= known.add(value, KnownSecrets.Fact.VERIFIER);
    }
    int start = 0;
    if (value.indexOf(' ') > 0) {
      Matcher scheme = SCHEME.matcher(value);
      start =
          name.regionMatches(true, name.length() - 13, "Authorization", 0, 13)
              ? value.length() - RecordValues.withoutScheme(value).length()
              : claim.strength() != Strength.PASSWORD && scheme.lookingAt() ? scheme.end() : 0;
    }
    String secret = value.substring(start);
    String basic =
        value.regionMatches(true, 0, "Basic ", 0, 6) ? HttpSyntax.basicCredentials(secret) : null;
    return value.substring(0, start)
        + (basic == null ? of(claim, secret) : ofBasic(claim, basic, secret));
  }

  private String ofCookie(ReplacementReason claim, String value) {
    // A cookie may carry a message to the next page, with a new token in it.
    String whole = Escaping.PERCENT.decode(value);
    if (claim.rule() != null
        && (whole.indexOf('=') > 0 || whole.indexOf(' ') > 0 || whole.indexOf('|') > 0)) {
      LONG_RUN
          .matcher(Escaping.PERCENT.decode(whole))
          .results()
          .map(MatchResult::group)
          .filter(ValueShapes::isRandom)
          .forEach(
              run ->
                  learned |=
                      known.add(run, KnownSecrets.Fact.DISTINCTIVE) && searched.mayHold(run));
    }
    return Escaping.PERCENT.edit(value, decoded -> of(claim, decoded));
  }

  private String ofBasic(ReplacementReason claim, String credentials, String encoded) {
    String user = credentials.substring(0, credentials.indexOf(':'));
    String password = credentials.substring(user.length() + 1);
    if (claim.rule() != null) {
      learned |= !user.isEmpty() && known.add(user, KnownSecrets.Fact.USER);
    }
    // OAuth's clients escape both halves.
    String edited =
        Escaping.PERCENT.edit(user, plain -> of(claim, plain))
            + ":"
            + Escaping.PERCENT.edit(
                password,
                plain ->
                    of(
                        new ReplacementReason(claim.rule(), claim.kind(), Strength.PASSWORD, false),
                        plain));
    return edited.equals(credentials)
        ? encoded
        : Base64.getEncoder().encodeToString(edited.getBytes(UTF_8));
  }

  /**
   * The new text of a node that is no secret, but must follow one: a PKCE challenge, or the name of
   * a user who also stands in Basic credentials. Null for any other.
   */
  @Nullable String ofDerived(
      ContentNode node, @Nullable TrackedRule credentials, boolean afterBasic) {
    String value = node.text();
    if (credentials != null
        && value.length() >= CHALLENGE_LENGTH
        && isCalled(node.name(), "challenge")) {
      boolean hashed =
          value.length() == CHALLENGE_LENGTH && SecretCriteria.surroundings(node).contains("S256");
      learned |=
          known.add(value, hashed ? KnownSecrets.Fact.CHALLENGE : KnownSecrets.Fact.VERIFIER);
      learned |= known.add(value, KnownSecrets.Fact.DISTINCTIVE);
      return learnsOnly ? value : pseudonymOf(value);
    }
    return afterBasic
            && value.length() <= 100
            && known.is(value, KnownSecrets.Fact.USER)
            && isUsersName(node.name())
        ? ofFound(
            new ReplacementReason(credentials, "copies of secrets", Strength.TOKEN, false), value)
        : null;
  }

  static boolean isUsersName(String name) {
    return USER.matcher(name).find();
  }

  /** Such as {@code code_verifier}, in any spelling. */
  private static boolean isCalled(String name, String word) {
    return name.regionMatches(true, name.length() - word.length(), word, 0, word.length())
        && name.toLowerCase(Locale.ROOT).contains("code");
  }

  /** Replaces a value, and from now on its copies too. */
  String of(ReplacementReason claim, String value) {
    KnownSecrets.Fact fact = claim.rule() == null ? null : howToKnow(value, claim.strength());
    if (fact != null) {
      learned |= known.add(value, fact) && searched.mayHold(value);
    }
    return ofFound(claim, value);
  }

  /** Replaces a value that is recognized wherever it stands. */
  String ofFound(ReplacementReason claim, String value) {
    if (learnsOnly || value.isEmpty()) {
      return value;
    }
    note(claim, value);
    if (claim.rule() == null || !claim.rule().note(true)) {
      return value;
    }
    String pseudonym = pseudonymOf(value);
    int length = keepsLengths ? value.getBytes(UTF_8).length : pseudonym.length();
    return length == pseudonym.length()
        ? pseudonym
        : pseudonym.repeat(length / pseudonym.length() + 1).substring(0, length);
  }

  /** Replaces what is no find of its own. */
  String quietly(String value) {
    return learnsOnly ? value : pseudonyms.of(value);
  }

  void note(ReplacementReason claim, String value) {
    boolean derived =
        value.length() == CHALLENGE_LENGTH && known.is(value, KnownSecrets.Fact.CHALLENGE);
    if (!derived) {
      findings.add(new RedactionAudit.Finding(claim, Pseudonyms.likenessOf(value)));
    }
  }

  /**
   * A verifier's pseudonym is made from its challenge, so that the challenge can be replaced before
   * the verifier has been seen.
   */
  private String pseudonymOf(String value) {
    if (value.length() >= CHALLENGE_LENGTH) {
      if (known.is(value, KnownSecrets.Fact.VERIFIER)) {
        return pseudonyms.verifierFor(Pseudonyms.challengeOf(value));
      }
      if (known.is(value, KnownSecrets.Fact.CHALLENGE)) {
        return Pseudonyms.challengeOf(pseudonyms.verifierFor(value));
      }
    }
    return pseudonyms.of(value);
  }

  /** Null for a value that may well stand elsewhere by chance, as a word or a small number does. */
  private KnownSecrets.@Nullable Fact howToKnow(String value, Strength strength) {
    int length = value.length();
    int digits = SecretShapes.digits(value);
    if (length < KnownSecrets.SHORTEST || PersonalData.isEmail(value)) {
      return null;
    }
    if (2 * digits >= length && value.chars().noneMatch(Character::isLetter)) {
      boolean unusual =
          digits >= 9 || (digits >= 7 && digits < length && !ValueShapes.isTime(value));
      return unusual && strength != Strength.AMBIGUOUS ? KnownSecrets.Fact.WORD : null;
    }
    boolean generated = SecretShapes.looksGenerated(value);
    boolean unusual =
        switch (strength) {
          case PASSWORD ->
              inRequest
                  ? isUnusualPassword(value)
                  : !ValueShapes.hasSpace(value)
                      && (generated
                          || (!SecretShapes.isWords(value)
                              && (length >= LONG_PASSWORD
                                  || !NUMBERED_WORD.matcher(value).matches())));
          case AMBIGUOUS ->
              generated
                  && length >= ValueShapes.SHORTEST_DISTINCTIVE
                  && !value.startsWith("/")
                  && !value.contains("://");
          default -> length >= ValueShapes.SHORTEST_DISTINCTIVE && !SecretShapes.isWords(value);
        };
    return !unusual
        ? null
        : digits > 0 && length >= LONG_PASSWORD
            ? KnownSecrets.Fact.DISTINCTIVE
            : KnownSecrets.Fact.WORD;
  }

  /**
   * In a response, words under a password's name are a label or a message. A request has what was
   * typed.
   */
  private static boolean isUnusualPassword(String typed) {
    return !SecretShapes.isWords(typed)
        || typed.length()
            >= (ONE_WORD.matcher(typed).matches()
                ? LONG_PASSWORD
                : ValueShapes.SHORTEST_DISTINCTIVE);
  }
}
