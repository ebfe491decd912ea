package dev.hrrs.rules.internal.redact;

import static java.util.Objects.requireNonNullElse;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.content.spi.coding.Edit;
import dev.hrrs.content.spi.coding.Escaping;
import dev.hrrs.content.spi.tree.ContentNode;
import dev.hrrs.content.spi.tree.NodeEditor;
import dev.hrrs.rules.internal.redact.SecretName.Strength;
import dev.hrrs.rules.spi.TrackedRule;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Has each value replaced whose place, or something in whose text, calls for a pseudonym. */
final class SecretEditor implements NodeEditor {
  private static final Pattern ADDRESS =
      Pattern.compile(
          "(?<![\\w.])\\d{1,3}(\\.\\d{1,3}){3}(?![\\w.])|(?<![\\w:])(?=\\p{XDigit}{0,4}:\\p{XDigit}{0,4}:)[\\p{XDigit}:.]{2,45}");
  private static final Pattern LOOPBACK = Pattern.compile("127\\..*|\\[?[0:]*:1]?");
  private static final String ADDRESSES = "client addresses";
  private static final String REGEX_MATCHES = "matches of a regex";

  private record Found(
      int from, int to, boolean changes, boolean isVerbatim, UnaryOperator<String> replacement)
      implements Match {
    @Override
    public String replace(String text) {
      return replacement.apply(text);
    }
  }

  private final RedactionContext run;
  private final RedactionTargets targets;
  private final PlaceRules places;
  private final Replacements replacements;
  private final NamedRules namedRules;
  private final boolean seeksCredentials;
  private final boolean seeksPersonalData;
  private String uri = "";
  private String host = "";
  private String formAction = "";

  SecretEditor(RedactionContext run, Replacements replacements) {
    this.run = run;
    this.targets = run.targets;
    this.places = new PlaceRules(targets, run.passwordFields);
    this.replacements = replacements;
    this.namedRules = new NamedRules(targets);
    seeksCredentials = targets.credentials != null || run.audit != null;
    seeksPersonalData = targets.pii != null || run.audit != null;
  }

  void startRequest(HttpRequestRecord request, boolean onlyLearns) {
    uri = request.uri();
    host = requireNonNullElse(request.headers().first("Host"), "");
    formAction = "";
    places.startRequest(request);
    replacements.startRecord(onlyLearns);
  }

  void startRecord() {
    places.startRecord();
  }

  /** Whether the record showed something that may concern a part of it that was already done. */
  boolean mustRepeat() {
    return replacements.hasLearned() || places.hasNewVariable();
  }

  /** Puts into the audit what no rule can replace. */
  void noteLeft(String kind) {
    replacements.note(new ReplacementReason(null, kind, Strength.NONE, false), kind);
  }

  void startResponse() {
    places.startResponse();
    replacements.startResponse();
  }

  void keepLengths(boolean keeps) {
    replacements.keepLengths(keeps);
  }

  /** The new text of a database's value, if a rule names its column; otherwise null. */
  @Nullable String ofColumn(List<String> names, String value) {
    for (String name : names) {
      ReplacementReason claim = namedRules.claimOfColumn(name);
      if (claim != null) {
        return replacements.of(claim, value);
      }
    }
    return null;
  }

  /**
   * It could be any column that a rule goes by. Only where all rules are general does a number
   * stay, since most are keys.
   */
  @Nullable String ofUnknownColumn(String value) {
    TrackedRule general = targets.credentials != null ? targets.credentials : targets.pii;
    boolean replaces = targets.nameFields() || (general != null && !value.matches("-?[\\d.]+"));
    return replaces && !(run.audit != null && run.audit.onlySearches())
        ? replacements.ofFound(
            new ReplacementReason(
                targets.copies,
                "values of columns that the SQL does not name",
                Strength.TOKEN,
                false),
            value)
        : null;
  }

  /** The names around what is rewritten next. */
  void enclose(List<String> names) {
    places.enclose(names);
  }

  @Override
  public boolean wants(String name) {
    return places.wants(name);
  }

  @Override
  public boolean ignores(ContentNode parent, String name) {
    return targets.regexes.isEmpty()
        && !(run.known.hasUsers() && Replacements.isUsersName(name))
        && places.ignores(parent, name);
  }

  @Override
  public @Nullable String enter(ContentNode node) {
    noteForm(node);
    ReplacementReason claim = places.enter(node);
    if (!node.hasText()) {
      return null;
    }
    if (claim != null && (claim.rule() != null || run.audit != null)) {
      String edited = replacements.ofNode(claim, node);
      return claim.rule() == null ? null : edited;
    }
    String derived = replacements.ofDerived(node, targets.credentials, run.known.hasUsers());
    if (derived == null
        && run.audit != null
        && !replacements.learnsOnly()
        && RedactionAudit.isSuspect(node)
        && !isRecognized(node)) {
      replacements.note(
          new ReplacementReason(
              null, RedactionAudit.placeOf(node, node.name()), Strength.AMBIGUOUS, false),
          node.text());
    }
    return derived;
  }

  private boolean isRecognized(ContentNode node) {
    List<Match> matches = new ArrayList<>();
    find(node, 0, node.text().length(), false, matches);
    findAcross(node, matches);
    return !matches.isEmpty();
  }

  private void noteForm(ContentNode node) {
    ContentNode parent = node.parent();
    if (node.kind() == ContentNode.Kind.ELEMENT && node.name().equals("form")) {
      formAction = "";
    } else if (node.kind() == ContentNode.Kind.ATTRIBUTE
        && node.name().equals("action")
        && parent != null
        && parent.name().equals("form")) {
      formAction = node.text();
    } else if (node.kind() == ContentNode.Kind.PASSWORD_INPUT
        && SecretName.of(node.name()).own() != Strength.PASSWORD) {
      run.passwordFields.add(node.name(), uri, formAction);
    }
  }

  @Override
  public void find(ContentNode node, int from, int to, boolean syntax, List<Match> matches) {
    String text = node.text();
    if (seeksPersonalData && SecretName.of(node.name()).address()) {
      for (Matcher address = ADDRESS.matcher(text).region(from, to); address.find(); ) {
        matches.add(
            new Found(address.start(), address.end(), targets.pii != null, false, this::client));
      }
    }
    if (to - from < KnownSecrets.SHORTEST || replacements.learnsOnly()) {
      return;
    }
    if (node.kind() != ContentNode.Kind.BYTES) {
      if (seeksCredentials) {
        SecretShapes.findKeys(text, from, to, adding(matches, targets.credentials, false));
      }
      if (seeksPersonalData) {
        PersonalData.find(text, from, to, adding(matches, targets.pii, true));
      }
    }
    run.known.find(
        text, from, to, !syntax, replacements.searched(), adding(matches, targets.copies, false));
  }

  private SecretShapes.Listener adding(
      List<Match> matches, @Nullable TrackedRule rule, boolean personal) {
    return (kind, start, end) -> {
      ReplacementReason claim = new ReplacementReason(rule, kind, Strength.TOKEN, personal);
      matches.add(
          new Found(
              start,
              end,
              rule != null,
              targets.copies.equals(rule),
              value -> replacements.ofFound(claim, value)));
    };
  }

  @Override
  public void findAcross(ContentNode node, List<Match> matches) {
    if (targets.regexes.isEmpty() || node.kind() == ContentNode.Kind.BYTES) {
      return;
    }
    String text = node.text();
    String decoded = Escaping.PERCENT.decode(text);
    for (RedactionTargets.Matching matching : targets.regexes) {
      ReplacementReason claim =
          new ReplacementReason(matching.rule(), REGEX_MATCHES, Strength.TOKEN, false);
      List<Edit> ranges = new ArrayList<>(matching.rangesIn(text));
      if (decoded.length() < text.length()) {
        ranges.addAll(Escaping.PERCENT.respell(text, decoded, matching.rangesIn(decoded)));
      }
      for (Edit range : ranges) {
        matches.add(
            new Found(
                range.from(),
                range.to(),
                true,
                true,
                raw -> Escaping.PERCENT.edit(raw, value -> replacements.of(claim, value))));
      }
    }
  }

  @Override
  public String replaceUnread(ContentNode node) {
    return replacements.ofFound(
        new ReplacementReason(
            targets.reachBodies() ? targets.copies : null,
            "values with too many layers",
            Strength.TOKEN,
            false),
        node.text());
  }

  /** A capture names a connection after its addresses. */
  String connection(String name) {
    return targets.pii != null && ADDRESS.matcher(name).find() ? replacements.quietly(name) : name;
  }

  /** An address that the server has too is no client's where it stands in a URL. */
  String client(String address) {
    ReplacementReason claim = new ReplacementReason(targets.pii, ADDRESSES, Strength.TOKEN, true);
    return LOOPBACK.matcher(address).matches() || host.contains(address)
        ? replacements.ofFound(claim, address)
        : replacements.of(claim, address);
  }
}
