package dev.hrrs.replayer.internal.session;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.rules.BodyLimits;
import dev.hrrs.rules.PathTemplates;
import dev.hrrs.rules.internal.values.FieldName;
import dev.hrrs.rules.internal.values.Spot;
import dev.hrrs.rules.internal.values.ValueEditor;
import dev.hrrs.rules.internal.values.ValueWalker;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The values in a recorded request. */
final class Carried {
  private final List<List<ValueKey>> meanings = new ArrayList<>();
  private final List<String> tokens = new ArrayList<>(1);
  private @Nullable Set<ValueKey> all;

  /** Without {@code everything} it looks only for session tokens, which is far cheaper. */
  Carried(HttpRequestRecord record, ValueKey.Resource resource, boolean everything) {
    ValueWalker walker =
        walker(
            (spot, value) -> {
              if (isSessionToken(spot)) {
                tokens.add(value);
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
            return editor.edit(spot, value);
          }

          /** Base64 may start with a slash, and is no path for that. */
          @Override
          public boolean takesWhole(Spot spot, String value) {
            return spot.place() != Spot.Place.COOKIE
                && !spot.name().equalsIgnoreCase("Cookie")
                && (FieldName.of(spot.name()).token()
                    || (value.startsWith("/")
                        && value.matches("[A-Za-z0-9/]*[+=][A-Za-z0-9/+=]*")));
          }
        },
        BodyLimits.DEFAULTS);
  }

  static String stem(Spot spot, String value) {
    return spot.place() == Spot.Place.PATH ? PathTemplates.withoutExtension(value) : value;
  }

  static boolean isSessionToken(Spot spot) {
    return spot.place() == Spot.Place.COOKIE
        ? FieldName.of(spot.name()).token()
        : spot.place() == Spot.Place.HEADER && spot.name().equalsIgnoreCase("Authorization");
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
    return surest == null ? null : surest.session;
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
