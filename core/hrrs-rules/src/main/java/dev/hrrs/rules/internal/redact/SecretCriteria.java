package dev.hrrs.rules.internal.redact;

import dev.hrrs.api.spi.HttpSyntax;
import dev.hrrs.content.spi.tree.ContentNode;
import dev.hrrs.content.spi.tree.FieldName;
import dev.hrrs.content.spi.tree.ValueShapes;
import dev.hrrs.rules.internal.redact.SecretName.Strength;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * What a value must look like to be a secret, given how surely its name says so and where it
 * stands.
 */
final class SecretCriteria {
  private static final Pattern SECOND_FACTOR =
      Pattern.compile("(?i)mfa|2fa|otp|factor|verif|confirm|challenge|login|sign-?in|auth");
  private static final Pattern OAUTH =
      Pattern.compile("grant_type|client_id|redirect_uri|code_verifier");
  private static final Pattern STATIC_FILE =
      Pattern.compile("\\.(?:m?js|css|map|png|jpe?g|gif|svg|webp|ico|woff2?)$");
  private static final Pattern ARTICLE_NUMBER = Pattern.compile("[A-Z\\d-]{1,14}");
  private static final Pattern BROWSERS_HEADER = Pattern.compile("(?i)sec-(?:websocket|ch|fetch)-");
  private static final Pattern SCHEME = Pattern.compile("(?i)(?:bearer|basic|token) ++");

  private SecretCriteria() {}

  /** For any strength but {@code CODE}. {@code captioned} if the name is only a text nearby. */
  static boolean isSecret(ContentNode node, Strength strength, boolean inCode, boolean captioned) {
    String value = node.text();
    Matcher scheme = SCHEME.matcher(value);
    value =
        value.length() > 5 && value.indexOf(' ') > 0 && scheme.lookingAt()
            ? value.substring(scheme.end())
            : value;
    if (value.isEmpty()) {
      return false;
    }
    if (isFlagOrCount(node)) {
      return false;
    }
    // These are HTTP's and HTML's own.
    if ((node.kind() == ContentNode.Kind.HEADER && BROWSERS_HEADER.matcher(node.name()).lookingAt())
        || (node.kind() == ContentNode.Kind.ATTRIBUTE && node.name().equals("accesskey"))) {
      return false;
    }
    if (node.kind() == ContentNode.Kind.SEGMENT) {
      return !node.name().regionMatches(true, 0, "ticket", 0, 6)
          && !STATIC_FILE.matcher(value).find()
          && (SecretShapes.looksGenerated(value)
              || (strength == Strength.PASSWORD && SecretShapes.digits(value) >= 4));
    }
    if ((captioned || node.kind() == ContentNode.Kind.OPERAND) && strength == Strength.PASSWORD) {
      return (value.length() >= 6 && SecretShapes.mixesDigitsIn(value) && !value.startsWith("/"))
          || isGeneratedSecret(node, value);
    }
    if (strength == Strength.AMBIGUOUS
        || captioned
        || node.kind() == ContentNode.Kind.OPERAND
        || node.kind() == ContentNode.Kind.CHOICE) {
      return isGeneratedSecret(node, value);
    }
    if (node.kind() == ContentNode.Kind.WORD) {
      return !SecretShapes.isWords(value)
          && (strength == Strength.PASSWORD
              ? value.length() >= 6
              : value.length() >= 8 && !ValueShapes.hasSpace(value));
    }
    boolean prose =
        node.kind() == ContentNode.Kind.CELL
            && value.indexOf(' ') > 0
            && SecretShapes.isWords(value);
    if (node.kind() == ContentNode.Kind.LITERAL
        || (inCode && node.kind() == ContentNode.Kind.CELL)) {
      return !prose
          && isLiteralSecret(value, strength)
          && (node.enclosing(ContentNode.Kind.COMMENT) == null || isGeneratedSecret(node, value));
    }
    return strength == Strength.PASSWORD || !prose;
  }

  /** As in {@code reset_password=1} and {@code "tokens":1234}. */
  private static boolean isFlagOrCount(ContentNode node) {
    ContentNode parent = node.parent();
    return ValueShapes.isNumber(node.text())
        && (node.text().length() <= 2
            ? FieldName.words(node.name()).size() > 1
            : node.name().toLowerCase(Locale.ROOT).matches(".*(token|session)s")
                && parent != null
                && parent.kind() == ContentNode.Kind.OBJECT);
  }

  /** Scripts are full of labels, selectors and flags that have a secret's name. */
  private static boolean isLiteralSecret(String value, Strength strength) {
    boolean label =
        value.length() < 100
            && !ValueShapes.hasDigit(value)
            && SecretName.of(value).isSecret()
            && SecretShapes.isWords(value.replaceFirst("^#", "").toLowerCase(Locale.ROOT));
    return !label
        && (strength == Strength.PASSWORD
            ? value.length() >= (ValueShapes.isNumber(value) ? 4 : 3)
            : value.length() >= 6
                && !SecretShapes.isWords(value)
                && !ValueShapes.hasSpace(value)
                && !value.startsWith("<"));
  }

  private static boolean isGeneratedSecret(ContentNode node, String value) {
    if (SecretName.isCookies(node.name())) {
      return value.indexOf('=') > 0
          ? isData(node) || SecretShapes.looksGenerated(value)
          : SecretShapes.looksGenerated(value);
    }
    return SecretShapes.looksGenerated(value)
        && !ARTICLE_NUMBER.matcher(value).matches()
        && (node.kind() != ContentNode.Kind.OPERAND
            || ValueShapes.hasDigit(value)
            || ValueShapes.isRandom(value))
        && !ValueShapes.hasSpace(value)
        && !value.startsWith("/")
        && !value.contains("://")
        && !STATIC_FILE.matcher(value).find()
        && !(Pseudonyms.isUuid(value) && node.name().regionMatches(true, 0, "ticket", 0, 6));
  }

  /** OAuth's code has its companions near it, and a one-time code is sent to a route for logins. */
  static boolean isLoginCode(ContentNode node, String requestUri) {
    String value = node.text();
    if (node.kind() == ContentNode.Kind.TEXT
        || ValueShapes.hasSpace(value.replace(" ", ""))
        || value.length() < 4) {
      return false;
    }
    boolean generated = SecretShapes.looksGenerated(value);
    return (generated
            && value.length() >= 16
            && node.kind() == ContentNode.Kind.PARAMETER
            && !ValueShapes.hasSpace(value))
        || ((generated
                || (node.kind() == ContentNode.Kind.PARAMETER && ValueShapes.hasDigit(value)))
            && isBesideOauth(node))
        || (SecretShapes.digits(value) >= 4
            && value.length() <= 12
            && SECOND_FACTOR.matcher(HttpSyntax.path(requestUri)).find());
  }

  /** Products and addresses have a state too, and their codes are short and in capitals. */
  private static boolean isBesideOauth(ContentNode node) {
    String near = surroundings(node);
    return OAUTH.matcher(near).find()
        || (near.contains("state")
            && (node.text().length() >= 16
                || node.text().chars().anyMatch(Character::isLowerCase)));
  }

  /** The text near a node, in which its siblings are. */
  static String surroundings(ContentNode node) {
    ContentNode holder = node.parent();
    while (holder != null && !holder.hasText()) {
      holder = holder.parent();
    }
    String text = holder == null ? "" : holder.text();
    int at = Math.min(node.offset(), text.length());
    return text.substring(
        Math.max(0, at - 600), Math.min(text.length(), at + node.text().length() + 600));
  }

  static boolean isTokenOfLink(ContentNode node) {
    String value = node.text();
    FieldName name = FieldName.of(node.name());
    boolean isId = name.id() && !name.noun().isEmpty() && !name.secret();
    return (node.kind() == ContentNode.Kind.SEGMENT
            || (node.kind() == ContentNode.Kind.PARAMETER && !isId))
        && value.length() >= 12
        && SecretShapes.looksGenerated(value)
        && value.indexOf('/') < 0
        && value.indexOf('@') < 0
        && !STATIC_FILE.matcher(value).find();
  }

  /** In data, whatever is no label counts. */
  static boolean isPhoneNumber(String value, boolean inData) {
    return value.length() <= 100
        && (inData
            ? value.length() > 2 && !SecretShapes.isWords(value)
            : SecretShapes.digits(value) >= 7);
  }

  static boolean isData(ContentNode node) {
    return switch (node.kind()) {
      case LITERAL, OPERAND, SEGMENT, CHOICE, WORD -> false;
      default -> true;
    };
  }
}
