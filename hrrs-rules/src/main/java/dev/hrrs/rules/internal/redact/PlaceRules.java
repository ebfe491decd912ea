package dev.hrrs.rules.internal.redact;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.internal.HttpSyntax;
import dev.hrrs.content.spi.tree.FieldName;
import dev.hrrs.content.spi.tree.Node;
import dev.hrrs.content.spi.tree.TreeRewriter;
import dev.hrrs.content.spi.tree.ValueShapes;
import dev.hrrs.rules.internal.redact.SecretName.Strength;
import dev.hrrs.rules.internal.select.Rule;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Decides whether a node's place, by its own name and those around it, makes its value a secret.
 */
final class PlaceRules {
  private static final Set<Node.Kind> FIELDS =
      EnumSet.of(
          Node.Kind.PARAMETER,
          Node.Kind.HIDDEN,
          Node.Kind.INPUT,
          Node.Kind.CHOICE,
          Node.Kind.TEXT,
          Node.Kind.ATTRIBUTE,
          Node.Kind.ELEMENT,
          Node.Kind.CELL,
          Node.Kind.ENTRY);
  private static final Pattern LINK =
      Pattern.compile(
          "(?i)reset|verif|confirm|activat|invit|unsubscribe|recover|magic|unlock|forgot");
  private static final Pattern SECOND_FACTOR =
      Pattern.compile("(?i)mfa|2fa|otp|factor|verif|confirm|challenge|login|sign-?in|auth");
  private static final Pattern OAUTH =
      Pattern.compile("grant_type|client_id|redirect_uri|code_verifier");
  private static final Pattern STATIC_FILE =
      Pattern.compile("\\.(?:m?js|css|map|png|jpe?g|gif|svg|webp|ico|woff2?)$");
  private static final Pattern SCHEME = Pattern.compile("(?i)(?:bearer|basic|token) ++");

  /**
   * What a node passes on to its descendants.
   *
   * @param named the claim of a rule that names it
   * @param secret the strongest name around them
   * @param phone a phone's name around them
   * @param code they are in a script's literal or comment
   * @param link they follow a word such as {@code reset} in a URL
   */
  private record Scope(
      @Nullable Claim named,
      @Nullable SecretName secret,
      @Nullable SecretName phone,
      boolean code,
      boolean link) {
    static final Scope NONE = new Scope(null, null, null, false, false);
  }

  private final Targets targets;
  private final PasswordFields passwordFields;
  private final List<Scope> scopes = new ArrayList<>();
  private Scope outer = Scope.NONE;

  /** The variables that this record's query gives to a secret's argument. */
  private final Set<String> secretVariables = new HashSet<>();

  private boolean hasNewVariable;

  private String uri = "";
  private boolean inRequest;
  private List<String> routes = List.of();

  PlaceRules(Targets targets, PasswordFields passwordFields) {
    this.targets = targets;
    this.passwordFields = passwordFields;
  }

  /** Whether the variables of a query may have come before it showed one to be a secret. */
  boolean hasNewVariable() {
    return hasNewVariable;
  }

  void startRecord() {
    secretVariables.clear();
  }

  void startRequest(HttpRequestRecord request) {
    hasNewVariable = false;
    uri = request.uri();
    inRequest = true;
    routes = passwordFields.routesOf(request);
  }

  void startResponse() {
    inRequest = false;
    routes = List.of();
  }

  /** The names around the next roots, such as those of a multipart body's field. */
  void enclose(List<String> names) {
    outer = Scope.NONE;
    names.forEach(name -> outer = inside(outer, SecretName.of(name), namedParameter(name)));
  }

  boolean wants(String name) {
    SecretName secret = SecretName.of(name);
    return secret.own() != Strength.NONE
        || secret.phone()
        || secret.address()
        || namedParameter(name) != null;
  }

  boolean ignores(Node parent, String name) {
    Scope scope = scopes.get(parent.depth());
    return scope.named() == null
        && scope.secret() == null
        && scope.phone() == null
        && targets.paths.isEmpty()
        && routes.isEmpty()
        && secretVariables.isEmpty()
        && !wants(name);
  }

  /** Sees each node before its descendants. Null if the node is no secret as a whole. */
  @Nullable Claim enter(Node node) {
    int depth = node.depth();
    Scope scope = depth == 0 ? outer : scopes.get(depth - 1);
    SecretName name = SecretName.of(node.name());
    Claim named = namedClaim(node);
    named = named == null ? scope.named() : named;
    Scope own = scopeOf(node, scope, name, named);
    if (depth < scopes.size()) {
      scopes.set(depth, own);
    } else {
      scopes.add(own);
    }
    if (node.kind() == Node.Kind.SEGMENT
        && !scope.link()
        && node.text().length() < 40
        && LINK.matcher(node.text()).find()) {
      scopes.set(
          depth - 1, new Scope(scope.named(), scope.secret(), scope.phone(), scope.code(), true));
    }
    if (node.kind() == Node.Kind.VARIABLE) {
      hasNewVariable |=
          name.own().compareTo(Strength.TOKEN) >= 0
              && !SecretName.of(node.text()).isSecret()
              && secretVariables.add(node.text());
      return null;
    }
    if (!node.hasText()
        || node.kind() == Node.Kind.KEY
        || isCookieHeader(node)
        || node.kind() == Node.Kind.BODY) {
      return null;
    }
    if (named != null) {
      return node.name().isEmpty() && isWrapper(node) ? null : named;
    }
    Claim claim = claimByKind(node, scope, name);
    return claim == null
            || (node.kind() != Node.Kind.COOKIE
                && SecretShapes.isPlaceholder(node.text(), node.kind() == Node.Kind.CELL))
        ? null
        : claim;
  }

  /** JSON whose values are claimed one by one, so that it stays JSON. Any other goes whole. */
  private static boolean isWrapper(Node node) {
    String text = node.text();
    if (!(text.startsWith("{") || text.startsWith("["))
        || node.kind() == Node.Kind.HEADER
        || node.kind() == Node.Kind.COOKIE) {
      return false;
    }
    SecretName name = SecretName.of(node.name());
    return (name.own().compareTo(Strength.TOKEN) < 0
            || (name.nested() == Strength.PASSWORD && text.startsWith("{\"")))
        && TreeRewriter.isJson(text);
  }

  private static boolean isCookieHeader(Node node) {
    return node.kind() == Node.Kind.HEADER
        && (node.name().equalsIgnoreCase("Cookie") || node.name().equalsIgnoreCase("Set-Cookie"));
  }

  private static Scope scopeOf(Node node, Scope scope, SecretName name, @Nullable Claim named) {
    return switch (node.kind()) {
      case LITERAL, OPERAND, COMMENT -> new Scope(named, null, null, true, false);
      case OBJECT, ARRAY, ENTRY -> inside(scope, name, named);
      case ELEMENT ->
          node.isXml() || node.root().kind() != Node.Kind.BODY || !node.name().contains("-")
              ? inside(scope, name, named)
              : scope;
      case CALL -> new Scope(named, null, null, scope.code(), false);
      default ->
          named != null || (node.hasText() && isWrapper(node)) ? inside(scope, name, named) : scope;
    };
  }

  private static Scope inside(Scope scope, SecretName name, @Nullable Claim named) {
    SecretName secret = scope.secret();
    boolean stronger =
        name.nested().compareTo(secret == null ? Strength.NONE : secret.nested()) > 0;
    return stronger || name.phone() || named != null
        ? new Scope(
            named == null ? scope.named() : named,
            stronger ? name : secret,
            name.phone() ? name : scope.phone(),
            scope.code(),
            scope.link())
        : scope;
  }

  private @Nullable Claim namedClaim(Node node) {
    if (targets.names.isEmpty() && targets.paths.isEmpty()) {
      return null;
    }
    Node parent = node.parent();
    parent =
        parent != null && (parent.kind() == Node.Kind.CAPTIONED || parent.kind() == Node.Kind.ENTRY)
            ? parent.parent()
            : parent;
    boolean member = parent != null && !parent.hasText() && !FIELDS.contains(node.kind());
    Claim claim = null;
    for (Targets.Named named : targets.names) {
      boolean fits =
          switch (named.place()) {
            case HEADER -> node.kind() == Node.Kind.HEADER;
            case COOKIE -> node.kind() == Node.Kind.COOKIE;
            case PARAMETER ->
                FIELDS.contains(node.kind())
                    || node.kind() == Node.Kind.LITERAL
                    || (!member && node.kind() == Node.Kind.VALUE);
          };
      claim =
          named.rule().note(fits && named.isCalled(node.name()))
              ? named(named.rule(), node)
              : claim;
    }
    if (member && node.hasText() && node.kind() != Node.Kind.KEY && !targets.paths.isEmpty()) {
      List<Object> path = jsonPath(node);
      for (Targets.AtPath at : targets.paths) {
        claim = at.rule().note(at.path().covers(path)) ? named(at.rule(), node) : claim;
      }
    }
    return claim;
  }

  private @Nullable Claim namedParameter(String name) {
    for (Targets.Named named : targets.names) {
      if (named.rule().note(named.place() == Targets.Place.PARAMETER && named.isCalled(name))) {
        return new Claim(named.rule(), "field " + name, Strength.TOKEN, false);
      }
    }
    return null;
  }

  private static Claim named(Rule rule, Node node) {
    return new Claim(rule, Audit.placeOf(node, node.name()), Strength.TOKEN, false);
  }

  private static List<Object> jsonPath(Node value) {
    List<Object> path = new ArrayList<>();
    String key = value.name();
    for (Node node = value, parent = node.parent();
        parent != null && !parent.hasText();
        node = parent, parent = node.parent()) {
      if (parent.kind() == Node.Kind.ARRAY || parent.kind() == Node.Kind.OBJECT) {
        path.add(parent.kind() == Node.Kind.ARRAY ? (Object) node.index() : key);
        key = parent.name();
      }
    }
    Collections.reverse(path);
    return path;
  }

  private @Nullable Claim claimByKind(Node node, Scope scope, SecretName own) {
    if (node.kind() == Node.Kind.COOKIE) {
      return credential("cookie values", own.isSecret() ? Strength.TOKEN : Strength.AMBIGUOUS);
    }
    Node parent = node.parent();
    parent = parent != null && parent.kind() == Node.Kind.ARRAY ? parent.parent() : parent;
    SecretName name = own;
    Strength strength = own.own();
    boolean captioned = false;
    if (parent != null
        && (parent.kind() == Node.Kind.ENTRY || parent.kind() == Node.Kind.CAPTIONED)
        && !own.isSecret()
        && !own.phone()) {
      name = SecretName.of(parent.name());
      captioned = parent.kind() == Node.Kind.CAPTIONED;
      strength = name.own();
    }
    SecretName around = scope.secret();
    if (around != null
        && (around.nested().compareTo(strength) > 0
            || (captioned && around.nested() == Strength.PASSWORD))
        && isContent(node)) {
      captioned = false;
      name = around;
      strength = around.nested();
    }
    if (around != null
        && FieldName.isLabelled(node.name())
        && SecretName.isCookies(around.name())) {
      strength = Strength.TOKEN;
    }
    if (isPasswordField(node) || (inRequest && secretVariables.contains(node.name()))) {
      return credential(Audit.placeOf(node, node.name()), Strength.PASSWORD);
    }
    if (strength != Strength.NONE
        && !isWrapper(node)
        && isSecret(node, strength, scope.code(), captioned)) {
      return credential(captioned ? "tokens in text" : Audit.placeOf(node, name.name()), strength);
    }
    if (scope.link() && isTokenOfLink(node)) {
      return credential("tokens in paths", Strength.TOKEN);
    }
    SecretName phone = name.phone() ? name : isContent(node) ? scope.phone() : null;
    return phone != null
            && !isWrapper(node)
            && isPhoneNumber(node.text(), !captioned && !scope.code() && isData(node))
        ? new Claim(targets.pii, Audit.placeOf(node, phone.name()), Strength.TOKEN, true)
        : null;
  }

  /** In data, whatever is no label counts. */
  private static boolean isPhoneNumber(String value, boolean inData) {
    return value.length() <= 100
        && (inData
            ? value.length() > 2 && !SecretShapes.isWords(value)
            : SecretShapes.digits(value) >= 7);
  }

  private Claim credential(String kind, Strength strength) {
    return new Claim(targets.credentials, kind, strength, false);
  }

  /** Whether it is what the names around it are about, and not a name, a type or an attribute. */
  private static boolean isContent(Node node) {
    return node.kind() != Node.Kind.ATTRIBUTE
        && node.kind() != Node.Kind.DECODED
        && node.kind() != Node.Kind.BYTES
        && node.kind() != Node.Kind.COMMENT
        && !(SecretName.isFact(node.name()) && !SecretShapes.looksGenerated(node.text()))
        && !(FieldName.isLabel(node.name())
            && SecretShapes.isWords(node.text().toLowerCase(Locale.ROOT))
            && (node.text().contains("_") || SecretName.of(node.text()).isSecret()));
  }

  private static boolean isData(Node node) {
    return switch (node.kind()) {
      case LITERAL, OPERAND, SEGMENT, CHOICE, WORD -> false;
      default -> true;
    };
  }

  private boolean isPasswordField(Node node) {
    if (routes.isEmpty()
        || node.name().isEmpty()
        || (node.kind() != Node.Kind.PARAMETER && node.kind() != Node.Kind.VALUE)) {
      return false;
    }
    Node.Kind root = node.root().kind();
    return root != Node.Kind.HEADER
        && (passwordFields.has(node.name(), routes.get(0))
            || (root != Node.Kind.TARGET
                && routes.size() > 1
                && passwordFields.has(node.name(), routes.get(1))));
  }

  private boolean isSecret(Node node, Strength strength, boolean inCode, boolean captioned) {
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
    if (strength == Strength.CODE) {
      return isLoginCode(node);
    }
    // These are HTTP's and HTML's own.
    if ((node.kind() == Node.Kind.HEADER && node.name().regionMatches(true, 0, "Sec-", 0, 4))
        || (node.kind() == Node.Kind.ATTRIBUTE && node.name().equals("accesskey"))) {
      return false;
    }
    if (node.kind() == Node.Kind.SEGMENT) {
      return !node.name().regionMatches(true, 0, "ticket", 0, 6)
          && !STATIC_FILE.matcher(value).find()
          && (SecretShapes.looksGenerated(value)
              || (strength == Strength.PASSWORD && SecretShapes.digits(value) >= 4));
    }
    if ((captioned || node.kind() == Node.Kind.OPERAND) && strength == Strength.PASSWORD) {
      return (value.length() >= 6 && SecretShapes.mixesDigitsIn(value) && !value.startsWith("/"))
          || isGeneratedSecret(node, value);
    }
    if (strength == Strength.AMBIGUOUS
        || captioned
        || node.kind() == Node.Kind.OPERAND
        || node.kind() == Node.Kind.CHOICE) {
      return isGeneratedSecret(node, value);
    }
    if (node.kind() == Node.Kind.WORD) {
      return !SecretShapes.isWords(value)
          && (strength == Strength.PASSWORD
              ? value.length() >= 6
              : value.length() >= 8 && !ValueShapes.hasSpace(value));
    }
    boolean prose =
        node.kind() == Node.Kind.CELL && value.indexOf(' ') > 0 && SecretShapes.isWords(value);
    if (node.kind() == Node.Kind.LITERAL || (inCode && node.kind() == Node.Kind.CELL)) {
      return !prose
          && isLiteralSecret(value, strength)
          && (node.enclosing(Node.Kind.COMMENT) == null || isGeneratedSecret(node, value));
    }
    return strength == Strength.PASSWORD || !prose;
  }

  /** As in {@code reset_password=1} and {@code "tokens":1234}. */
  private static boolean isFlagOrCount(Node node) {
    Node parent = node.parent();
    return ValueShapes.isNumber(node.text())
        && (node.text().length() <= 2
            ? FieldName.words(node.name()).size() > 1
            : node.name().toLowerCase(Locale.ROOT).matches(".*(token|session)s")
                && parent != null
                && parent.kind() == Node.Kind.OBJECT);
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

  private static boolean isGeneratedSecret(Node node, String value) {
    if (SecretName.isCookies(node.name())) {
      return value.indexOf('=') > 0
          ? isData(node) || SecretShapes.looksGenerated(value)
          : SecretShapes.looksGenerated(value);
    }
    return SecretShapes.looksGenerated(value)
        && (node.kind() != Node.Kind.OPERAND
            || ValueShapes.hasDigit(value)
            || ValueShapes.isRandom(value))
        && !ValueShapes.hasSpace(value)
        && !value.startsWith("/")
        && !value.contains("://")
        && !STATIC_FILE.matcher(value).find()
        && !(Pseudonyms.isUuid(value) && node.name().regionMatches(true, 0, "ticket", 0, 6));
  }

  /** OAuth's code has its companions near it, and a one-time code is sent to a route for logins. */
  private boolean isLoginCode(Node node) {
    String value = node.text();
    if (node.kind() == Node.Kind.TEXT
        || ValueShapes.hasSpace(value.replace(" ", ""))
        || value.length() < 4) {
      return false;
    }
    boolean generated = SecretShapes.looksGenerated(value);
    return (generated
            && value.length() >= 16
            && node.kind() == Node.Kind.PARAMETER
            && !ValueShapes.hasSpace(value))
        || ((generated || (node.kind() == Node.Kind.PARAMETER && ValueShapes.hasDigit(value)))
            && isBesideOauth(node))
        || (inRequest
            && SecretShapes.digits(value) >= 4
            && value.length() <= 12
            && SECOND_FACTOR.matcher(HttpSyntax.path(uri)).find());
  }

  /** Products and addresses have a state too, and their codes are short and in capitals. */
  private static boolean isBesideOauth(Node node) {
    String near = surroundings(node);
    return OAUTH.matcher(near).find()
        || (near.contains("state")
            && (node.text().length() >= 16
                || node.text().chars().anyMatch(Character::isLowerCase)));
  }

  /** The text near a node, in which its siblings are. */
  static String surroundings(Node node) {
    Node holder = node.parent();
    while (holder != null && !holder.hasText()) {
      holder = holder.parent();
    }
    String text = holder == null ? "" : holder.text();
    int at = Math.min(node.offset(), text.length());
    return text.substring(
        Math.max(0, at - 600), Math.min(text.length(), at + node.text().length() + 600));
  }

  private static boolean isTokenOfLink(Node node) {
    String value = node.text();
    FieldName name = FieldName.of(node.name());
    boolean isId = name.id() && !name.noun().isEmpty() && !name.secret();
    return (node.kind() == Node.Kind.SEGMENT || (node.kind() == Node.Kind.PARAMETER && !isId))
        && value.length() >= 12
        && SecretShapes.looksGenerated(value)
        && value.indexOf('/') < 0
        && value.indexOf('@') < 0
        && !STATIC_FILE.matcher(value).find();
  }
}
