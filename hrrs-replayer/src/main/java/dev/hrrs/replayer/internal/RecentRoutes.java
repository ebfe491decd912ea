package dev.hrrs.replayer.internal;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.replayer.spi.RouteNames;
import dev.hrrs.rules.PathTemplates;
import org.jspecify.annotations.Nullable;

/** The names that reports give the requests seen lately. For one thread. */
final class RecentRoutes {

  private static final int SLOTS = 1 << 12;
  private static final int LONGEST = 200;

  /** The first three are what the others were made from. */
  record Names(String method, String uri, String group, String route, String label) {}

  private final @Nullable Names[] recent = new Names[SLOTS];

  Names of(HttpRequestRecord record) {
    // Whether it is one also depends on its headers.
    boolean kept =
        record.uri().length() + record.group().length() <= LONGEST
            && !RouteNames.isStaticFile(record);
    int slot = kept ? (record.uri().hashCode() * 0x9e3779b9) >>> 20 : 0;
    Names names = kept ? recent[slot] : null;
    if (names == null
        || !names.uri().equals(record.uri())
        || !names.group().equals(record.group())
        || !names.method().equals(record.method())) {
      names =
          new Names(
              record.method(),
              record.uri(),
              record.group(),
              PathTemplates.route(record),
              RouteNames.label(record));
      if (kept) {
        recent[slot] = names;
      }
    }
    return names;
  }
}
