package dev.hrrs.rules.internal.redact;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.content.spi.tree.ContentNode;
import dev.hrrs.content.spi.tree.FieldName;
import dev.hrrs.content.spi.tree.TreeRewriter;
import dev.hrrs.content.spi.tree.ValueShapes;
import dev.hrrs.rules.internal.redact.SecretName.Strength;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Decides whether a node's place, by its own name and those around it, makes its value a secret.
 */
final class PlaceRules {
  private static final Pattern LINK =
      Pattern.compile(
          "(?i)reset|verif|confirm|activat|invit|unsubscribe|recover|magic|unlock|forgot");
  private static final int SHORTEST_LINK_WORD = 5;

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
      @Nullable ReplacementReason named,
      @Nullable SecretName secret,
      @Nullable SecretName phone,
      boolean code,
      boolean link) {
    static final Scope NONE = new Scope(null, null, null, false, false);
  }

  private final RedactionTargets targets;
  private final NamedRules namedRules;
  private final PasswordFields passwordFields;
  private final List<Scope> scopes = new ArrayList<>();
  private Scope outer = Scope.NONE;

  /** The variables that this record's query gives to a secret's argument. */
  private final Set<String> secretVariables = new HashSet<>();

  private boolean hasNewVariable;

  private String uri = "";
  private boolean inRequest;
  private List<String> routes = List.of();

  PlaceRules(RedactionTargets targets, PasswordFields passwordFields) {
    this.targets = targets;
    this.namedRules = new NamedRules(targets);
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
    names.forEach(
        name -> outer = inside(outer, SecretName.of(name), namedRules.claimOfParameter(name)));
  }

  boolean wants(String name) {
    SecretName secret = SecretName.of(name);
    return secret.own() != Strength.NONE
        || secret.phone()
        || secret.address()
        || namedRules.claimOfParameter(name) != null;
  }

  boolean ignores(ContentNode parent, String name) {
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
  @Nullable ReplacementReason enter(ContentNode node) {
    int depth = node.depth();
    Scope scope = depth == 0 ? outer : scopes.get(depth - 1);
    SecretName name = SecretName.of(node.name());
    ReplacementReason named = namedRules.claim(node);
    named = named == null ? scope.named() : named;
    Scope own = scopeOf(node, scope, name, named);
    if (depth < scopes.size()) {
      scopes.set(depth, own);
    } else {
      scopes.add(own);
    }
    if (node.kind() == ContentNode.Kind.SEGMENT
        && !scope.link()
        && node.text().length() < 40
        && node.text().length() >= SHORTEST_LINK_WORD
        && LINK.matcher(node.text()).find()) {
      scopes.set(
          depth - 1, new Scope(scope.named(), scope.secret(), scope.phone(), scope.code(), true));
    }
    if (node.kind() == ContentNode.Kind.VARIABLE) {
      hasNewVariable |=
          name.own().compareTo(Strength.TOKEN) >= 0
              && !SecretName.of(node.text()).isSecret()
              && secretVariables.add(node.text());
      return null;
    }
    if (!node.hasText()
        || node.kind() == ContentNode.Kind.KEY
        || isCookieHeader(node)
        || node.kind() == ContentNode.Kind.BODY) {
      return null;
    }
    if (named != null) {
      return node.name().isEmpty() && isWrapper(node) ? null : named;
    }
    ReplacementReason claim = claimByKind(node, scope, name);
    return claim == null
            || (node.kind() != ContentNode.Kind.COOKIE
                && SecretShapes.isPlaceholder(node.text(), node.kind() == ContentNode.Kind.CELL))
        ? null
        : claim;
  }

  /** JSON whose values are claimed one by one, so that it stays JSON. Any other goes whole. */
  private static boolean isWrapper(ContentNode node) {
    String text = node.text();
    if (!(text.startsWith("{") || text.startsWith("["))
        || node.kind() == ContentNode.Kind.HEADER
        || node.kind() == ContentNode.Kind.COOKIE) {
      return false;
    }
    SecretName name = SecretName.of(node.name());
    return (name.own().compareTo(Strength.TOKEN) < 0
            || (name.nested() == Strength.PASSWORD && text.startsWith("{\"")))
        && TreeRewriter.isJson(text);
  }

  private static boolean isCookieHeader(ContentNode node) {
    return node.kind() == ContentNode.Kind.HEADER
        && (node.name().equalsIgnoreCase("Cookie") || node.name().equalsIgnoreCase("Set-Cookie"));
  }

  private static Scope scopeOf(
      ContentNode node, Scope scope, SecretName name, @Nullable ReplacementReason named) {
    return switch (node.kind()) {
      case LITERAL, OPERAND, COMMENT -> new Scope(named, null, null, true, false);
      case OBJECT, ARRAY, ENTRY -> inside(scope, name, named);
      case ELEMENT ->
          node.isXml() || node.root().kind() != ContentNode.Kind.BODY || !node.name().contains("-")
              ? inside(scope, name, named)
              : scope;
      case CALL -> new Scope(named, null, null, scope.code(), false);
      default ->
          named != null || (node.hasText() && isWrapper(node)) ? inside(scope, name, named) : scope;
    };
  }

  private static Scope inside(Scope scope, SecretName name, @Nullable ReplacementReason named) {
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

  private @Nullable ReplacementReason claimByKind(ContentNode node, Scope scope, SecretName own) {
    if (node.kind() == ContentNode.Kind.COOKIE) {
      return credential("cookie values", own.isSecret() ? Strength.TOKEN : Strength.AMBIGUOUS);
    }
    ContentNode parent = node.parent();
    parent = parent != null && parent.kind() == ContentNode.Kind.ARRAY ? parent.parent() : parent;
    SecretName name = own;
    Strength strength = own.own();
    boolean captioned = false;
    if (parent != null
        && (parent.kind() == ContentNode.Kind.ENTRY || parent.kind() == ContentNode.Kind.CAPTIONED)
        && !own.isSecret()
        && !own.phone()) {
      name = SecretName.of(parent.name());
      captioned = parent.kind() == ContentNode.Kind.CAPTIONED;
      strength = name.own();
    }
    SecretName around = scope.secret();
    if (around != null
        && (around.nested().compareTo(strength) > 0
            || (captioned && around.nested() == Strength.PASSWORD))
        && isContent(node)) {
      captioned = false;
      name = around;
      boolean mixed =
          node.text().length() >= 7
              && SecretShapes.mixesDigitsIn(node.text())
              && !FieldName.of(node.name()).id();
      strength = around.nested() == Strength.AMBIGUOUS && mixed ? Strength.TOKEN : around.nested();
    }
    if (around != null
        && FieldName.isLabelled(node.name())
        && SecretName.isCookies(around.name())) {
      strength = Strength.TOKEN;
    }
    if (isPasswordField(node) || (inRequest && secretVariables.contains(node.name()))) {
      return credential(RedactionAudit.placeOf(node, node.name()), Strength.PASSWORD);
    }
    if (strength != Strength.NONE
        && !isWrapper(node)
        && (strength == Strength.CODE
            ? SecretCriteria.isLoginCode(node, inRequest ? uri : "")
            : SecretCriteria.isSecret(node, strength, scope.code(), captioned))) {
      return credential(
          captioned ? "tokens in text" : RedactionAudit.placeOf(node, name.name()), strength);
    }
    if (scope.link() && SecretCriteria.isTokenOfLink(node)) {
      return credential("tokens in paths", Strength.TOKEN);
    }
    SecretName phone =
        name.phone() ? name : scope.phone() != null && isContent(node) ? scope.phone() : null;
    return phone != null
            && !isWrapper(node)
            && SecretCriteria.isPhoneNumber(
                node.text(), !captioned && !scope.code() && SecretCriteria.isData(node))
        ? new ReplacementReason(
            targets.pii, RedactionAudit.placeOf(node, phone.name()), Strength.TOKEN, true)
        : null;
  }

  private ReplacementReason credential(String kind, Strength strength) {
    return new ReplacementReason(targets.credentials, kind, strength, false);
  }

  /** Whether it is what the names around it are about, and not a name, a type or an attribute. */
  private static boolean isContent(ContentNode node) {
    return node.kind() != ContentNode.Kind.ATTRIBUTE
        && node.kind() != ContentNode.Kind.DECODED
        && node.kind() != ContentNode.Kind.BYTES
        && node.kind() != ContentNode.Kind.COMMENT
        && !(node.name().equals("id") && ValueShapes.isNumber(node.text()))
        && !(SecretName.isFact(node.name()) && !SecretShapes.looksGenerated(node.text()))
        && !(FieldName.isLabel(node.name())
            && SecretShapes.isWords(node.text().toLowerCase(Locale.ROOT))
            && (node.text().contains("_") || SecretName.of(node.text()).isSecret()));
  }

  private boolean isPasswordField(ContentNode node) {
    if (routes.isEmpty()
        || node.name().isEmpty()
        || (node.kind() != ContentNode.Kind.PARAMETER && node.kind() != ContentNode.Kind.VALUE)) {
      return false;
    }
    ContentNode.Kind root = node.root().kind();
    return root != ContentNode.Kind.HEADER
        && (passwordFields.has(node.name(), routes.get(0))
            || (root != ContentNode.Kind.TARGET
                && routes.size() > 1
                && passwordFields.has(node.name(), routes.get(1))));
  }
}
