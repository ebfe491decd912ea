package dev.hrrs.rules.internal.redact;

import dev.hrrs.api.internal.Text;
import dev.hrrs.content.spi.tree.JsonPath;
import dev.hrrs.rules.internal.select.Rule;
import dev.hrrs.rules.internal.values.Spot;
import dev.hrrs.rules.spi.SafeRegex;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** What redaction looks for. */
public final class Targets {
  record Named(Rule rule, Set<Spot.Place> places, String name) {}

  record AtPath(Rule rule, JsonPath path) {}

  record Matching(Rule rule, SafeRegex regex) {}

  @Nullable Rule credentials;
  @Nullable Rule pii;
  final List<Named> names = new ArrayList<>();
  final List<AtPath> paths = new ArrayList<>();
  final List<Matching> regexes = new ArrayList<>();
  private final List<Pattern> allowedTypes = new ArrayList<>();

  public void add(Rule rule) {
    String[] parts = rule.value().split(":", 2);
    String argument = parts.length == 2 ? parts[1] : "";
    switch (parts[0].toLowerCase(Locale.ROOT) + (argument.isBlank() ? "" : ":")) {
      case "credentials" -> {
        rule.note(credentials != null);
        credentials = credentials == null ? rule : credentials;
      }
      case "pii" -> {
        rule.note(pii != null);
        pii = pii == null ? rule : pii;
      }
      case "header:" -> names.add(new Named(rule, EnumSet.of(Spot.Place.HEADER), argument.strip()));
      case "cookie:" -> names.add(new Named(rule, EnumSet.of(Spot.Place.COOKIE), argument.strip()));
      case "param:" ->
          names.add(
              new Named(
                  rule,
                  EnumSet.of(
                      Spot.Place.QUERY, Spot.Place.FORM, Spot.Place.HIDDEN, Spot.Place.MARKUP),
                  argument.strip()));
      case "json:" -> paths.add(new AtPath(rule, new JsonPath(argument.strip())));
      case "regex:" -> regexes.add(new Matching(rule, new SafeRegex(argument)));
      default ->
          throw new IllegalArgumentException(
              Text.quote(rule.value())
                  + " is not credentials, pii, header:NAME, param:NAME, cookie:NAME, json:PATH or"
                  + " regex:RE");
    }
  }

  public void allowTypes(String list) {
    for (String type : list.strip().toLowerCase(Locale.ROOT).split("\\s*,\\s*", -1)) {
      if (!type.matches("[\\w.+*-]+/[\\w.+*-]+")) {
        throw new IllegalArgumentException(
            Text.quote(type) + " is not a content type such as image/png or image/*");
      }
      allowedTypes.add(
          Pattern.compile(
              type.equals("*/*")
                  ? ".*"
                  : type.replace(".", "\\.").replace("+", "\\+").replace("*", ".*")));
    }
  }

  boolean allows(String mediaType) {
    return allowedTypes.stream().anyMatch(type -> type.matcher(mediaType).matches());
  }

  public boolean isEmpty() {
    return names.isEmpty() && !reachBodies();
  }

  /** Rules on headers and cookies alone have no reason to distrust a body. */
  boolean reachBodies() {
    return credentials != null
        || pii != null
        || !paths.isEmpty()
        || !regexes.isEmpty()
        || names.stream().anyMatch(named -> named.places().contains(Spot.Place.FORM));
  }
}
