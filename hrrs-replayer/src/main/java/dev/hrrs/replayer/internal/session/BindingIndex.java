package dev.hrrs.replayer.internal.session;

import java.util.ArrayList;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The bindings by their recorded value, in bounded memory. The least recently used go first. Only
 * the feeder touches it.
 */
final class BindingIndex {
  private static final long BUDGET = Math.min(256 << 20, Runtime.getRuntime().maxMemory() / 12);
  private static final int ENTRY_BYTES = 560;
  private static final int LIVE_BYTES = 72;
  private static final int MAX_MEANINGS = 1024;

  /** With no session, it is for any request to find. */
  private record Slot(@Nullable Session session, String text, String rowId) {}

  private final int runs;

  // Kept apart, so that values which are merely shown never push out what a session lives on.
  private final Shelf credentials = new Shelf();
  private final Shelf others = new Shelf();
  private final BloomFilter forgottenIds = new BloomFilter();
  private long forgotten;

  BindingIndex(int runs) {
    this.runs = runs;
  }

  boolean isEmpty() {
    return credentials.entries.isEmpty() && others.entries.isEmpty();
  }

  /** How many values that differ on the target, or might, were dropped. */
  long forgotten() {
    return forgotten;
  }

  boolean wasForgotten(String text, ValueMeaning meaning) {
    return (forgotten > 0 && forgottenIds.contains(meaning.noun() + ' ' + text))
        || forgottenIds.contains(meaning.noun());
  }

  /** A list was not read to its end, so any id of that kind may have been in the rest. */
  void listWasCut(ValueMeaning ids) {
    if (!ids.noun().isEmpty()) {
      forgottenIds.add(ids.noun());
    }
  }

  /** One session's bindings of a value, or with none those that all share. The latest is last. */
  List<ValueBinding> find(@Nullable Session session, String text, String rowId) {
    Slot slot = new Slot(session, text, rowId);
    List<ValueBinding> first = credentials.entries.getOrDefault(slot, List.of());
    List<ValueBinding> second = others.entries.getOrDefault(slot, List.of());
    return first.isEmpty() || second.isEmpty()
        ? first.isEmpty() ? second : first
        : Stream.concat(second.stream(), first.stream()).toList();
  }

  @Nullable ValueBinding find(@Nullable Session session, ShownValue.Key key) {
    for (ValueBinding binding : find(session, key.text(), key.rowId())) {
      if (binding.key.equals(key)) {
        return binding;
      }
    }
    return null;
  }

  /** Makes it the latest, in the place of one that means the same. */
  void put(@Nullable Session session, ValueBinding binding) {
    boolean credential =
        binding.cookie != null || binding.meaning().role() == ValueMeaning.Role.TOKEN;
    (credential ? credentials : others)
        .put(new Slot(session, binding.key.text(), binding.key.rowId()), binding);
  }

  void clear() {
    credentials.clear();
    others.clear();
    forgottenIds.clear();
  }

  private final class Shelf {
    final Map<Slot, List<ValueBinding>> entries = new LinkedHashMap<>(16, 0.75f, true);
    private long bytes;

    void put(Slot slot, ValueBinding binding) {
      List<ValueBinding> bindings = entries.computeIfAbsent(slot, unused -> new ArrayList<>(1));
      bytes += bindings.removeIf(other -> other.key.equals(binding.key)) ? 0 : size(slot);
      bindings.add(binding);
      if (bindings.size() > MAX_MEANINGS) {
        forget(slot, bindings.remove(0));
      }
      for (Iterator<Map.Entry<Slot, List<ValueBinding>>> oldest = entries.entrySet().iterator();
          bytes > BUDGET && entries.size() > 1; ) {
        Map.Entry<Slot, List<ValueBinding>> entry = oldest.next();
        entry.getValue().forEach(dropped -> forget(entry.getKey(), dropped));
        oldest.remove();
      }
    }

    private void forget(Slot slot, ValueBinding binding) {
      bytes -= size(slot);
      if (slot.session() == null && !binding.isUnchanged()) {
        forgotten++;
        if (binding.meaning().role() == ValueMeaning.Role.ID) {
          forgottenIds.add(binding.meaning().noun() + ' ' + slot.text());
        }
      }
    }

    void clear() {
      entries.clear();
      bytes = 0;
    }

    private long size(Slot slot) {
      long length = slot.text().length();
      return ENTRY_BYTES + length + runs * (LIVE_BYTES + length);
    }
  }
}
