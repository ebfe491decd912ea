package dev.hrrs.rules.internal.redact;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.hrrs.api.internal.HttpSyntax;
import dev.hrrs.api.internal.Tally;
import dev.hrrs.content.spi.coding.Escaping;
import dev.hrrs.content.spi.tree.FieldName;
import dev.hrrs.rules.PathTemplates;
import dev.hrrs.rules.internal.select.Rule;
import dev.hrrs.rules.internal.values.PlainText;
import dev.hrrs.rules.internal.values.Spot;
import dev.hrrs.rules.internal.values.ValueEditor;
import java.util.ArrayList;
import java.util.Base64;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Decides for each value whether its place, or something in its text, calls for a pseudonym. */
final class SecretEditor implements ValueEditor {
  private static final Pattern ADDRESS =
      Pattern.compile(
          "(?<![\\w.])\\d{1,3}(\\.\\d{1,3}){3}(?![\\w.])|(?<![\\w:])(?=\\p{XDigit}{0,4}:\\p{XDigit}{0,4}:)[\\p{XDigit}:.]{2,45}");

  /** What follows these in a path is the token of a link that was sent by mail. */
  private static final Set<String> LINKS =
      Stream.of("reset", "verify", "confirm", "activate", "invite", "unsubscribe")
          .map(word -> FieldName.of(word).noun())
          .collect(Collectors.toUnmodifiableSet());

  private final Targets targets;
  private final Pseudonyms pseudonyms;
  private final Tally removed;
  private final UnaryOperator<String> scanDecoded = this::scanDecoded;
  private @Nullable Consumer<String> listener;

  SecretEditor(Targets targets, Pseudonyms pseudonyms, Tally removed) {
    this.targets = targets;
    this.pseudonyms = pseudonyms;
    this.removed = removed;
  }

  void listen(Consumer<String> listener) {
    this.listener = listener;
  }

  @Override
  public boolean takesWhole(Spot spot, String value) {
    return claimant(spot, value) != null;
  }

  @Override
  public boolean leavesPlain(Spot spot) {
    return targets.regexes.isEmpty()
        && (spot.place() == Spot.Place.NAME
            || (claimant(spot, "") == null && !FieldName.of(spot.name()).address()));
  }

  @Override
  public String edit(Spot spot, String value) {
    Rule rule = spot.place() == Spot.Place.NAME ? null : claimant(spot, value);
    boolean basic =
        spot.place() == Spot.Place.HEADER
            && spot.name().regionMatches(true, spot.name().length() - 13, "Authorization", 0, 13);
    String credentials = basic ? HttpSyntax.basicCredentials(value) : null;
    if (rule != null) {
      found(
          rule,
          listener == null
              ? ""
              : spot.place() == Spot.Place.COOKIE
                  ? "cookie values"
                  : spot.place() == Spot.Place.PATH
                      ? "tokens in paths"
                      : (spot.place() == Spot.Place.HEADER ? "header " : "field ") + spot.name());
    }
    if (credentials != null) {
      int colon = credentials.indexOf(':');
      String edited =
          rule == null
              ? scan(credentials)
              : pseudonyms.of(credentials.substring(0, colon))
                  + ":"
                  + pseudonyms.of(credentials.substring(colon + 1));
      return edited.equals(credentials)
          ? value
          : Base64.getEncoder().encodeToString(edited.getBytes(UTF_8));
    }
    if (rule != null) {
      return spot.place() == Spot.Place.COOKIE
          ? Escaping.PERCENT.edit(value, pseudonyms::of)
          : pseudonyms.of(value);
    }
    Rule pii = targets.pii;
    return scan(
        pii != null && FieldName.of(spot.name()).address()
            ? ADDRESS
                .matcher(value)
                .replaceAll(address -> replace(pii, "client addresses", address.group()))
            : value);
  }

  @Override
  public String editBearer(Spot spot, String token) {
    String marked = "Bearer " + token;
    return claimant(spot, token) != null
        ? edit(spot, token)
        : scan(marked).replaceFirst("^Bearer ", "");
  }

  /** A capture names a connection after its addresses. */
  String connection(String name) {
    return targets.pii != null && ADDRESS.matcher(name).find() ? pseudonyms.of(name) : name;
  }

  String client(String address) {
    return targets.pii == null ? scan(address) : replace(targets.pii, "client addresses", address);
  }

  /** The rule that wants all of this value for the place that it is in. */
  private @Nullable Rule claimant(Spot spot, String value) {
    Rule claimant = null;
    boolean own = true;
    for (Spot outer = spot; outer != null; outer = outer.parent(), own = false) {
      claimant = claimant != null ? claimant : byKindOfName(outer, value, own);
      for (int i = 0; i < targets.names.size(); i++) {
        Targets.Named named = targets.names.get(i);
        boolean wholeHeader =
            outer.place() == Spot.Place.COOKIE
                && named.places().contains(Spot.Place.HEADER)
                && named.name().toLowerCase(Locale.ROOT).endsWith("cookie");
        claimant =
            named
                    .rule()
                    .note(
                        wholeHeader
                            || (named.places().contains(outer.place())
                                && named
                                    .name()
                                    .equalsIgnoreCase(
                                        outer.name().endsWith("[]") && !named.name().endsWith("[]")
                                            ? outer.name().substring(0, outer.name().length() - 2)
                                            : outer.name())))
                ? named.rule()
                : claimant;
      }
    }
    if (spot.place() == Spot.Place.JSON && !targets.paths.isEmpty()) {
      List<Object> path = jsonPath(spot);
      for (Targets.AtPath at : targets.paths) {
        claimant = at.rule().note(at.path().covers(path)) ? at.rule() : claimant;
      }
    }
    return claimant;
  }

  private @Nullable Rule byKindOfName(Spot spot, String value, boolean own) {
    if (targets.credentials == null && targets.pii == null) {
      return null;
    }
    if (spot.place() == Spot.Place.COOKIE && targets.credentials != null) {
      return targets.credentials;
    }
    FieldName name = FieldName.of(spot.name());
    if (spot.place() == Spot.Place.PATH
        && own
        && value.length() >= 16
        && LINKS.contains(name.noun())
        && value.chars().anyMatch(Character::isDigit)) {
      return targets.credentials;
    }
    if (!name.secret() && !name.phone()) {
      return null;
    }
    // After /auth comes login as often as a token does.
    boolean word =
        spot.place() == Spot.Place.PATH
            && (!own
                || !(PathTemplates.isId(value)
                    || value.length() >= 20
                    || (value.length() >= 7
                        && value.chars().anyMatch(c -> (c < 'a' || c > 'z') && "-_.".indexOf(c) < 0)
                        && !value.matches("[A-Z]?[a-z]+([A-Z][a-z]+)*"))));
    boolean flag =
        value.equals("true")
            || value.equals("false")
            || spot.name().regionMatches(true, 0, "Access-Control-", 0, 15)
            || spot.name().regionMatches(true, 0, "Sec-CH-", 0, 7)
            || spot.name().equalsIgnoreCase("Sec-WebSocket-Key");
    return word || flag
        ? null
        : name.secret() && targets.credentials != null
            ? targets.credentials
            : name.phone() ? targets.pii : null;
  }

  private static List<Object> jsonPath(Spot spot) {
    List<Object> path = new ArrayList<>();
    for (Spot step = spot; step != null && step.index() != Spot.ROOT; step = step.parent()) {
      path.add(step.index() >= 0 ? (Object) step.index() : step.name());
    }
    Collections.reverse(path);
    return path;
  }

  /** Text may have escapes of its own, such as a URL in a sentence or a string in a script. */
  private String scan(String text) {
    if (targets.regexes.isEmpty() && PlainText.isPlain(text)) {
      return text;
    }
    if (text.contains("\\u") || text.contains("\\x")) {
      return Escaping.JSON.edit(text, plain -> Escaping.PERCENT.edit(plain, scanDecoded));
    }
    return text.indexOf('%') < 0 ? scanDecoded(text) : Escaping.PERCENT.edit(text, scanDecoded);
  }

  private String scanDecoded(String text) {
    Finds finds = new Finds(text);
    if (targets.credentials != null || !targets.names.isEmpty() || targets.pii != null) {
      TextSecrets.findAssignments(
          text,
          (name, start, end) -> {
            Rule rule = claimant(new Spot(Spot.Place.FORM, name, null), text.substring(start, end));
            if (rule != null) {
              finds.add(start, end, rule, "field " + name);
            }
          });
    }
    Rule credentials = targets.credentials;
    if (credentials != null) {
      TextSecrets.findTokens(text, (kind, start, end) -> finds.add(start, end, credentials, kind));
    }
    Rule pii = targets.pii;
    if (pii != null) {
      PersonalData.find(text, (kind, start, end) -> finds.add(start, end, pii, kind));
    }
    for (Targets.Matching matching : targets.regexes) {
      for (int[] range : matches(matching, text)) {
        finds.add(range[2], range[3], matching.rule(), "matches of a regex");
      }
    }
    return finds.replace(this::replace);
  }

  /** The range of each match, and of its group named {@code secret}, or else of the match again. */
  private static List<int[]> matches(Targets.Matching matching, String text) {
    return matching
        .regex()
        .run(
            text,
            matcher -> {
              List<int[]> ranges = new ArrayList<>();
              while (matcher.find()) {
                boolean part =
                    matcher.pattern().pattern().contains("(?<secret>")
                        && matcher.start("secret") >= 0;
                ranges.add(
                    new int[] {
                      matcher.start(),
                      matcher.end(),
                      part ? matcher.start("secret") : matcher.start(),
                      part ? matcher.end("secret") : matcher.end()
                    });
              }
              return ranges;
            });
  }

  /**
   * A regex may span names and values, and so match nothing in any one value. What it matched must
   * not survive.
   */
  @Override
  public String editText(String original, String edited) {
    String text = edited;
    for (Targets.Matching matching : targets.regexes) {
      Set<String> matched = new HashSet<>();
      matches(matching, original)
          .forEach(range -> matched.add(original.substring(range[0], range[1])));
      Finds finds = new Finds(text);
      for (int[] range : matched.isEmpty() ? List.<int[]>of() : matches(matching, text)) {
        if (matched.contains(text.substring(range[0], range[1]))) {
          finds.add(range[2], range[3], matching.rule(), "matches of a regex");
        }
      }
      text = finds.replace(this::replace);
    }
    return text;
  }

  @Override
  public boolean keepsOpaquePart(String mediaType, String reason) {
    removed.add(reason + " part", targets.allows(mediaType) ? 0 : 1);
    return targets.allows(mediaType);
  }

  private String replace(Rule rule, String kind, String value) {
    found(rule, kind);
    return pseudonyms.of(value);
  }

  private void found(Rule rule, String kind) {
    rule.note(true);
    if (listener != null) {
      listener.accept(kind);
    }
  }
}
