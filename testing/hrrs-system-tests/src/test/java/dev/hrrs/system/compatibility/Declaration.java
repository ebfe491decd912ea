package dev.hrrs.system.compatibility;

import java.util.Comparator;
import java.util.List;

/**
 * Something that users rely on, such as a type with its methods or a command with its options.
 *
 * @param name what identifies it from release to release, such as {@code option --target}
 * @param traits what else is true of it; {@link CompatibilityRules} says which may change
 */
record Declaration(String name, List<String> traits, List<Declaration> members) {
  Declaration {
    traits = List.copyOf(traits);
    members = members.stream().sorted(Comparator.comparing(Declaration::name)).toList();
  }

  static Declaration of(String name, String... traits) {
    return new Declaration(name, List.of(traits), List.of());
  }

  static Declaration of(String name, List<String> traits) {
    return new Declaration(name, traits, List.of());
  }

  boolean has(String trait) {
    return traits.contains(trait);
  }
}
