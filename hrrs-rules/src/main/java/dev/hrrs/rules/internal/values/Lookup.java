package dev.hrrs.rules.internal.values;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.rules.BodyLimits;
import dev.hrrs.rules.internal.body.BodyKind;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Reads single values out of a record. */
public final class Lookup {
  private Lookup() {}

  /** A parameter of the query, or else of the form. */
  public static @Nullable String parameter(HttpRequestRecord record, String name) {
    BodyKind body = BodyKind.of(record.headers().first("Content-Type"));
    return first(
        spot ->
            (spot.place() == Spot.Place.QUERY || spot.place() == Spot.Place.FORM)
                && spot.parent() == null
                && spot.name().equals(name),
        walker -> {
          walker.uri(record.uri());
          if (body == BodyKind.FORM || body == BodyKind.MULTIPART) {
            walker.bodyIfReadable(record.headers(), record.payload());
          }
        });
  }

  /** The first value that a walk meets in a wanted spot. */
  public static @Nullable String first(Predicate<Spot> wanted, Consumer<ValueWalker> walk) {
    List<String> found = new ArrayList<>(1);
    walk.accept(
        new ValueWalker(
            new ValueEditor() {
              @Override
              public String edit(Spot spot, String value) {
                if (found.isEmpty() && wanted.test(spot)) {
                  found.add(value);
                }
                return value;
              }

              @Override
              public boolean takesWhole(Spot spot, String value) {
                return wanted.test(spot);
              }
            },
            BodyLimits.DEFAULTS));
    return found.isEmpty() ? null : found.get(0);
  }
}
