package dev.hrrs.rules.internal.values;

import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * Where a value stands.
 *
 * @param name for an item of an array, the array's; for a path segment, the last one before it that
 *     is no id
 * @param parent the object, array or element around it, or the value that it is encoded in
 * @param index its place in an array, {@link #NAMED} or {@link #ROOT}
 */
public record Spot(Place place, String name, @Nullable Spot parent, int index) {
  public static final int NAMED = -1;

  /** The index of a JSON document's outermost value. */
  public static final int ROOT = -2;

  /** The kinds of places. */
  public enum Place {
    PATH,
    QUERY,
    HEADER,
    COOKIE,
    FORM,
    JSON,
    /** A hidden input or a meta tag. */
    HIDDEN,
    /** Any other named part of HTML or XML. */
    MARKUP,
    /** Text with no name. */
    TEXT,
    /** The name of a field or a parameter, which can be data too. */
    NAME
  }

  public Spot(Place place, String name, @Nullable Spot parent) {
    this(place, name, parent, NAMED);
  }

  public boolean isInArray() {
    for (Spot spot = this; spot != null; spot = spot.parent) {
      if (spot.index >= 0) {
        return true;
      }
    }
    return false;
  }

  public Spot outermost() {
    Spot spot = this;
    for (Spot outer = parent; outer != null; outer = outer.parent) {
      spot = outer;
    }
    return spot;
  }

  /** Tells it from the other spots of a message, except those that repeat its name. */
  public String path() {
    StringBuilder path = new StringBuilder(place.name());
    for (Spot spot = this; spot != null; spot = spot.parent) {
      path.append('<');
      if (spot.index >= 0) {
        path.append(spot.index);
      } else {
        path.append(spot.place == Place.HEADER ? spot.name.toLowerCase(Locale.ROOT) : spot.name);
      }
    }
    return path.toString();
  }
}
