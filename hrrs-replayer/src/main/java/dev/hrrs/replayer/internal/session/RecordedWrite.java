package dev.hrrs.replayer.internal.session;

import dev.hrrs.content.spi.tree.ValueShapes;
import dev.hrrs.replayer.internal.send.Call;
import java.util.BitSet;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A recorded request that changed something, and what became of it in each run. */
final class RecordedWrite {
  private record Row(int target, String noun, String id) {}

  private record Owner(int run, String recordedId) {}

  final StepCompletion step;
  final @Nullable Session session;
  final String noun;

  private final BitSet failed = new BitSet(1);

  /** Who has taken each of the live rows that look like the one that it created. */
  private final Map<Row, Owner> owners = new HashMap<>(2);

  RecordedWrite(StepCompletion step, @Nullable Session session, String noun) {
    this.step = step;
    this.session = session;
    this.noun = noun;
  }

  synchronized void fail(int run) {
    failed.set(run);
  }

  synchronized boolean hasFailed(int run) {
    return failed.get(run);
  }

  /**
   * Chooses the row that it created among live rows which all show the same: the newest that no
   * other copy has taken. Returns null if they have no order, or all are taken.
   */
  synchronized @Nullable String claim(
      Call.Position position, ShownValue.Key recorded, Set<String> ids) {
    Owner owner = new Owner(position.run(), recorded.text());
    Function<String, Row> row = id -> new Row(position.target(), recorded.meaning().noun(), id);
    String chosen =
        ids.stream().filter(id -> owner.equals(owners.get(row.apply(id)))).findAny().orElse(null);
    if (ids.size() == 1) {
      chosen = ids.iterator().next();
    } else if (chosen == null && ids.stream().allMatch(ValueShapes::isNumber)) {
      chosen =
          ids.stream().filter(id -> !owners.containsKey(row.apply(id))).max(BY_NUMBER).orElse(null);
    }
    if (chosen != null) {
      owners.putIfAbsent(row.apply(chosen), owner);
    }
    return chosen;
  }

  static final Comparator<String> BY_NUMBER =
      Comparator.comparingInt(String::length).thenComparing(Comparator.naturalOrder());
}
