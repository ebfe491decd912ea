package dev.hrrs.rules.internal.values;

import dev.hrrs.api.Headers;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.RecordedResponse;
import dev.hrrs.content.spi.coding.BodyKind;
import dev.hrrs.content.spi.tree.FieldName;
import dev.hrrs.rules.BodyLimits;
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

  public static boolean isSessionToken(Spot spot) {
    return spot.place() == Spot.Place.COOKIE
        ? FieldName.of(spot.name()).token()
        : spot.place() == Spot.Place.HEADER && spot.name().equalsIgnoreCase("Authorization");
  }

  public static @Nullable String sessionToken(Headers headers) {
    return first(Lookup::isSessionToken, walker -> walker.headers(headers));
  }

  /** The session cookie that the response sets, or else the token that the request carries. */
  public static @Nullable String sessionToken(HttpRequestRecord record) {
    String given = sessionToken(issuingHeaders(record));
    return given != null ? given : sessionToken(record.headers());
  }

  /**
   * The response's headers, less those of a logout, which sets a cookie that is dead on arrival.
   */
  public static Headers issuingHeaders(HttpRequestRecord record) {
    RecordedResponse response = record.response();
    return response == null
        ? Headers.EMPTY
        : Headers.of(
            response.headers().asList().stream()
                .filter(header -> !Cookies.isRemoval(header))
                .toList());
  }
}
