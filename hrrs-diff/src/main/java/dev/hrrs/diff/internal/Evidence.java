package dev.hrrs.diff.internal;

import dev.hrrs.diff.DiffSummary;
import dev.hrrs.diff.Finding;
import dev.hrrs.diff.Node;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Gathers noise and suspects over a run, in bounded memory. Which suspects are findings is known
 * only at its end.
 */
final class Evidence {
  private static final int MAX_SUSPECTS = 20_000;
  private static final int MAX_NOISE = 100_000;
  private static final int MAX_COMMANDS = 500;
  private static final int MAX_COMMAND_CHARS = 16 << 10;

  /**
   * {@code value} is set only where noise excuses no more than the values that were seen, as one
   * 503 does not excuse a 404.
   */
  private record Key(String group, String path, Difference.Kind kind, String value) {
    static Key of(String group, Difference difference, @Nullable Node side) {
      return new Key(
          group,
          difference.path(),
          difference.kind(),
          side instanceof Node.Leaf leaf && leaf.type().equals("status") ? leaf.value() : "");
    }
  }

  private static final class Suspect {
    final Finding example;
    long count;

    Suspect(Finding example) {
      this.example = example;
    }
  }

  private final Set<DiffSummary.Noise> noise = new LinkedHashSet<>();
  private final Set<Key> excusedValues = new HashSet<>();
  private final Map<Key, Suspect> suspects = new LinkedHashMap<>();

  void learn(String group, Difference difference, Difference.Kind kind) {
    if (noise.size() < MAX_NOISE) {
      if (noise.add(new DiffSummary.Noise(group, difference.path(), kind.asNoise()))) {
        suspects.remove(new Key(group, difference.path(), kind, ""));
      }
      Stream.of(
              Key.of(group, difference, difference.before()),
              Key.of(group, difference, difference.after()))
          .filter(key -> !key.value().isEmpty())
          .forEach(excusedValues::add);
    }
  }

  /** Returns whether any is not known as noise so far. */
  boolean suspect(
      String group, List<Difference> differences, String record, Supplier<String> command) {
    Set<Key> counted = new HashSet<>();
    String curl = null;
    for (Difference difference : differences) {
      Key own = Key.of(group, difference, difference.after());
      Key key =
          suspects.size() < MAX_SUSPECTS || suspects.containsKey(own)
              ? own
              : new Key(group, "(further paths)", difference.kind(), "");
      if (isNoise(own) || !counted.add(key)) {
        continue;
      }
      Suspect suspect = suspects.get(key);
      if (suspect == null) {
        curl = curl != null ? curl : command.get();
        boolean fits = curl.length() <= (suspects.size() < MAX_COMMANDS ? MAX_COMMAND_CHARS : 500);
        suspect =
            new Suspect(
                new Finding(
                    group,
                    key.path(),
                    key.kind().label(),
                    0,
                    Trees.show(difference.before(), difference.after()),
                    Trees.show(difference.after(), difference.before()),
                    record,
                    fits ? curl : "# too long to keep; see hrrs inspect --id ID --curl"));
        suspects.put(key, suspect);
      }
      suspect.count++;
    }
    return !counted.isEmpty();
  }

  /** Items whose own values vary, or that come and go, may land in another order by chance. */
  private boolean isNoise(Key key) {
    if (!key.value().isEmpty()) {
      return excusedValues.contains(key);
    }
    return has(key.group(), key.path(), key.kind())
        || (key.kind() == Difference.Kind.ORDER
            && (has(key.group(), key.path() + "[*]", Difference.Kind.VALUE)
                || has(key.group(), key.path() + "[*]", Difference.Kind.MISSING)));
  }

  private boolean has(String group, String path, Difference.Kind kind) {
    return noise.contains(new DiffSummary.Noise(group, path, kind.asNoise()));
  }

  List<Finding> findings() {
    return suspects.entrySet().stream()
        .filter(entry -> !isNoise(entry.getKey()))
        .map(Map.Entry::getValue)
        .map(
            suspect -> {
              Finding example = suspect.example;
              return new Finding(
                  example.group(),
                  example.path(),
                  example.kind(),
                  suspect.count,
                  example.baseline(),
                  example.candidate(),
                  example.record(),
                  example.curl());
            })
        .sorted(
            Comparator.comparingLong(Finding::count)
                .reversed()
                .thenComparing(Finding::group)
                .thenComparing(Finding::path))
        .toList();
  }

  List<DiffSummary.Noise> noise() {
    return List.copyOf(noise);
  }
}
