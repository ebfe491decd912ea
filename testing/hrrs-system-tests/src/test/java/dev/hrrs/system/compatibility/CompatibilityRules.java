package dev.hrrs.system.compatibility;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/**
 * Finds what a build breaks of a release. Every declaration must stay, with the same traits, except
 * that a restriction may be lifted and a permission may be added.
 */
final class CompatibilityRules {
  static final String ABSTRACT = "abstract";
  static final String FINAL = "final";
  static final String PROTECTED = "protected";
  static final String REQUIRED = "required";
  static final String SEALED = "sealed";
  static final String ERASED_TO = "erased to ";

  static final String EXTENDABLE = "extendable";
  static final String OPTIONAL_VALUE = "optional value";
  static final String REPEATABLE = "repeatable";
  static final String VARARGS = "varargs";

  private static final Set<String> RESTRICTIONS =
      Set.of(ABSTRACT, FINAL, PROTECTED, REQUIRED, SEALED);
  private static final Set<String> PERMISSIONS =
      Set.of(EXTENDABLE, OPTIONAL_VALUE, REPEATABLE, VARARGS);

  private CompatibilityRules() {}

  /** One sentence for each break. */
  static List<String> breaks(List<Declaration> released, List<Declaration> current) {
    Map<String, Declaration> currentByName = byName(current);
    List<String> breaks = new ArrayList<>();
    for (Declaration before : released) {
      Declaration after = currentByName.get(before.name());
      if (after == null) {
        breaks.add(before.name() + " is gone");
        continue;
      }
      // Nobody could extend a final class, so sealing it takes nothing away.
      Set<String> harmless = before.has(FINAL) ? Set.of(SEALED) : Set.of();
      breaks.addAll(changedTraits(before, after, harmless));
      memberBreaks(before, after).forEach(member -> breaks.add(before.name() + ": " + member));
    }
    return breaks;
  }

  private static List<String> memberBreaks(Declaration ownerBefore, Declaration ownerAfter) {
    boolean extendable = ownerBefore.has(EXTENDABLE);
    Map<String, Declaration> added = byName(ownerAfter.members());
    List<String> breaks = new ArrayList<>();
    for (Declaration before : ownerBefore.members()) {
      Declaration after = added.remove(before.name());
      if (after == null) {
        breaks.add(before.name() + " is gone");
        continue;
      }
      boolean nobodyOverrides = !extendable && before.name().startsWith("method ");
      breaks.addAll(
          changedTraits(before, after, nobodyOverrides ? Set.of(ABSTRACT, FINAL) : Set.of()));
    }
    for (Declaration member : added.values()) {
      if (member.has(REQUIRED)) {
        breaks.add(member.name() + " is new and required");
      } else if (extendable && member.has(ABSTRACT)) {
        breaks.add(member.name() + " is new and abstract, so users' implementations lack it");
      }
    }
    return breaks;
  }

  private static List<String> changedTraits(
      Declaration before, Declaration after, Set<String> harmless) {
    List<String> changes = new ArrayList<>();
    for (String trait : before.traits()) {
      if (!after.has(trait) && !RESTRICTIONS.contains(trait) && !trait.startsWith(ERASED_TO)) {
        changes.add("lost '" + trait + "'");
      }
    }
    for (String trait : after.traits()) {
      if (!before.has(trait) && !PERMISSIONS.contains(trait) && !harmless.contains(trait)) {
        changes.add("gained '" + trait + "'");
      }
    }
    return changes.isEmpty()
        ? List.of()
        : List.of(before.name() + " " + String.join(", ", changes));
  }

  private static Map<String, Declaration> byName(List<Declaration> declarations) {
    Map<String, Declaration> byName = new TreeMap<>();
    declarations.forEach(declaration -> byName.put(declaration.name(), declaration));
    return byName;
  }
}
