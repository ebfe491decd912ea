package dev.hrrs.diff.internal.compare;

import static java.util.Objects.requireNonNull;

import dev.hrrs.diff.internal.parts.Part;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;

/** How the parts of one baseline's answer differ in the other's answer to the same request. */
final class BaselineVariations {

  /** The message is too large for what its texts hold to be read. */
  boolean asText;

  final Map<Part, List<NoisySpan>> spans = new HashMap<>();

  /** Texts that differ somewhere in the structure that they hold. */
  final Set<Part> layered = new HashSet<>();

  /** Parts that the other lacks. */
  final Set<Part> optional = new HashSet<>();

  /** The kind of part that the other has instead. */
  final Map<Part, String> retyped = new HashMap<>();

  /** Fields that have another name there, as those keyed by an id do. */
  final Set<Part> renamed = new HashSet<>();

  final Set<Part> reordered = new HashSet<>();

  /** For an object or a list, what only the other has in it. */
  final Map<Part, List<Part>> extra = new HashMap<>();

  boolean isStable(Part leaf) {
    return !spans.containsKey(leaf) && !layered.contains(leaf) && !isUnsure(leaf);
  }

  /** Whether the other has nothing to compare its content with. */
  boolean isUnsure(Part part) {
    return optional.contains(part) || retyped.containsKey(part);
  }

  boolean excuses(Part leaf, Hunk hunk, String candidate) {
    List<NoisySpan> known = spans.getOrDefault(leaf, List.of());
    int found =
        Collections.binarySearch(
            known, new NoisySpan(hunk.from(), 0, "", ""), Comparator.comparingInt(NoisySpan::from));
    int at = found >= 0 ? found : -found - 2;
    boolean otherBytes =
        leaf.mayBeBytes()
            && known.size() == 1
            && known.get(0).ours().equals(leaf.text())
            && !candidate.isEmpty();
    return otherBytes
        || (at >= 0 && known.get(at).excuses(hunk, leaf.text(), candidate))
        || (known.size() == 1 && known.get(0).endsByChance(hunk, leaf.text(), candidate));
  }

  /** Whether any letter or digit in it is the same in both. */
  boolean leavesContentIn(Part part) {
    if (isUnsure(part)) {
      return false;
    }
    if (layered.contains(part)) {
      return leavesContentIn(requireNonNull(part.inner()));
    }
    int from = 0;
    for (NoisySpan span : spans.getOrDefault(part, List.of())) {
      if (hasWord(part.text(), from, span.from())) {
        return true;
      }
      from = span.to();
    }
    return hasWord(part.text(), from, part.text().length())
        || (!part.type().equals(Part.LINES)
            && part.fields().stream().anyMatch(this::leavesContentIn))
        || part.items().stream().anyMatch(this::leavesContentIn);
  }

  private static boolean hasWord(String text, int from, int to) {
    return IntStream.range(from, to).anyMatch(i -> Character.isLetterOrDigit(text.charAt(i)));
  }
}
