package dev.hrrs.replayer.internal.session;

import dev.hrrs.content.spi.tree.FieldName;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.rules.BodyLimits;
import dev.hrrs.rules.PathTemplates;
import dev.hrrs.rules.internal.values.Lookup;
import dev.hrrs.rules.internal.values.Spot;
import dev.hrrs.rules.internal.values.ValueEditor;
import dev.hrrs.rules.internal.values.ValueWalker;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The values in a recorded request. */
final class Carried {
  private static final Pattern WORD = Pattern.compile("(?<![\\w-])[\\w-]{12,}+");

  private final List<List<ValueKey>> meanings = new ArrayList<>();
  private final List<String> tokens = new ArrayList<>(1);
  private final Map<String, List<ValueKey>> cookies = new HashMap<>();
  private @Nullable Set<ValueKey> all;

  /** Without {@code everything} it looks only for session tokens, which is far cheaper. */
  Carried(HttpRequestRecord record, ValueKey.Resource resource, boolean everything) {
    ValueWalker walker =
        walker(
            (spot, value) -> {
              if (Lookup.isSessionToken(spot)) {
                tokens.add(value);
              }
              if (spot.place() == Spot.Place.COOKIE) {
                cookies.put(spot.name(), ValueKey.meanings(spot, value, resource));
              }
              List<ValueKey> keys =
                  everything ? ValueKey.meanings(spot, stem(spot, value), resource) : List.of();
              if (!keys.isEmpty()) {
                meanings.add(keys);
              }
              return value;
            });
    walker.headers(record.headers());
    if (everything) {
      walker.uri(record.uri());
      walker.bodyIfReadable(record.headers(), record.payload());
    }
  }

  static ValueWalker walker(ValueEditor editor) {
    return new ValueWalker(
        new ValueEditor() {
          @Override
          public String edit(Spot spot, String value) {
            String edited = editor.edit(spot, value);
            // Such as an id in a GraphQL query.
            boolean prose =
                spot.place() != Spot.Place.HEADER
                    && spot.place() != Spot.Place.NAME
                    && value.length() > 16
                    && (value.indexOf('"') >= 0 || value.indexOf(' ') >= 0);
            return prose && edited.equals(value)
                ? WORD.matcher(value)
                    .replaceAll(
                        word ->
                            Matcher.quoteReplacement(
                                editor.edit(new Spot(Spot.Place.TEXT, "", spot), word.group())))
                : edited;
          }

          /** Base64 may start with a slash, and is no path for that. */
          @Override
          public boolean takesWhole(Spot spot, String value) {
            return FieldName.of(spot.name()).token()
                || (value.startsWith("/") && value.matches("[A-Za-z0-9/]*[+=][A-Za-z0-9/+=]*"));
          }
        },
        BodyLimits.DEFAULTS);
  }

  static String stem(Spot spot, String value) {
    return spot.place() == Spot.Place.PATH ? PathTemplates.withoutExtension(value) : value;
  }

  /** Whether the response only repeats what the request said. */
  boolean has(Offer offer) {
    if (all == null) {
      all = new HashSet<>();
      meanings.forEach(all::addAll);
    }
    return all.contains(offer.keys().get(0));
  }

  @Nullable Session likeliestSession(IssuedValues values) {
    Issued surest = null;
    for (List<ValueKey> keys : meanings) {
      for (ValueKey key : keys) {
        Issued issued = values.find(null, key);
        if (issued != null
            && issued.bond.compareTo(surest == null ? Issued.Bond.NONE : surest.bond) > 0) {
          surest = issued;
        }
      }
    }
    // A caller with a token of its own is not the one who got an id that it mentions.
    return surest == null
            || (surest.bond == Issued.Bond.LOOSE
                && !tokens.isEmpty()
                && tokens.stream().noneMatch(token -> wasIssued(token, values)))
        ? null
        : surest.session;
  }

  boolean wasIssued(String token, IssuedValues values) {
    String value = token.substring(token.indexOf(' ') + 1);
    return values.find(null, new ValueKey(ValueKey.ANYTHING, value)) != null
        || values.find(null, new ValueKey(ValueKey.TOKEN, value)) != null;
  }

  Map<String, Issued> cookies(Map<ValueKey, Issued> uses) {
    Map<String, Issued> issued = new HashMap<>();
    cookies.forEach(
        (name, keys) -> keys.forEach(key -> issued.computeIfAbsent(name, unused -> uses.get(key))));
    return issued;
  }

  Map<ValueKey, Issued> issuedTo(@Nullable Session session, IssuedValues values) {
    Map<ValueKey, Issued> uses = new HashMap<>();
    for (List<ValueKey> keys : meanings) {
      for (ValueKey key : keys) {
        Issued issued = values.find(session, key);
        if (issued != null) {
          uses.put(key, issued);
          break;
        }
      }
    }
    return uses;
  }

  boolean hasUnissuedToken(Map<ValueKey, Issued> uses) {
    for (String token : tokens) {
      if (uses.containsKey(new ValueKey(ValueKey.ANYTHING, token))
          || uses.containsKey(new ValueKey(ValueKey.TOKEN, token))) {
        return false;
      }
    }
    return !tokens.isEmpty();
  }
}
