package dev.hrrs.replayer.internal.session;

import static java.util.Objects.requireNonNullElse;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.RecordKind;
import dev.hrrs.rules.SessionKey;
import dev.hrrs.rules.spi.RecordValues;
import dev.hrrs.streams.spi.KeyPartitioner;
import dev.hrrs.streams.spi.Messages;

/**
 * Where sessions go. A place is one target of one shard. Every shard works out every place, so with
 * shards a place follows from the record alone.
 */
final class SessionPlacement {
  private final SessionSettings settings;
  private final int targets;
  private long turn;

  /** {@code targets} is how many the load is split between. */
  SessionPlacement(SessionSettings settings, int targets) {
    this.settings = settings;
    this.targets = targets;
  }

  boolean areSeveral() {
    return targets > 1 || isSharded();
  }

  boolean isSharded() {
    return settings.shard().count() > 1;
  }

  /**
   * For a record that nothing links to an earlier one. A session that began before the recording is
   * known by its token.
   */
  int of(HttpRequestRecord record) {
    if (!areSeveral()) {
      return 0;
    }
    SessionKey key = settings.key();
    String name;
    if (record.kind() != RecordKind.HTTP) {
      name = isSharded() ? Messages.connectionKey(record) : null;
    } else if (key != null) {
      name = isSharded() ? key.of(record) : null;
    } else {
      name =
          isSharded() || !settings.correlate()
              ? RecordValues.sessionToken(record)
              : RecordValues.sessionToken(record.headers());
    }
    return name == null && !isSharded()
        ? (int) (turn++ % targets)
        : KeyPartitioner.of(
            requireNonNullElse(name, record.id()), targets * settings.shard().count());
  }

  /** The target of a place, or {@link RecordDependencies#ELSEWHERE}. */
  int target(int place) {
    return place / targets == settings.shard().number() - 1
        ? place % targets
        : RecordDependencies.ELSEWHERE;
  }
}
