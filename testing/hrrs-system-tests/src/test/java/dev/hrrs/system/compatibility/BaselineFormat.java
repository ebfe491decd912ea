package dev.hrrs.system.compatibility;

import java.util.ArrayList;
import java.util.List;

/** Declarations as text: one a line, traits after bars, and members indented below their owner. */
final class BaselineFormat {
  private static final String INDENT = "  ";

  private BaselineFormat() {}

  static String format(List<Declaration> declarations) {
    StringBuilder text = new StringBuilder();
    for (Declaration declaration : declarations) {
      text.append(line(declaration));
      declaration.members().forEach(member -> text.append(INDENT).append(line(member)));
    }
    return text.toString();
  }

  private static String line(Declaration declaration) {
    List<String> parts = new ArrayList<>(List.of(declaration.name()));
    parts.addAll(declaration.traits());
    return String.join(" | ", parts) + "\n";
  }

  static List<Declaration> parse(String text) {
    if (text.isBlank()) {
      throw new IllegalArgumentException("the baseline is empty, so it would allow any change");
    }
    List<Declaration> declarations = new ArrayList<>();
    for (String block : text.strip().split("\n(?=\\S)", -1)) {
      List<Declaration> lines =
          block.lines().filter(line -> !line.isBlank()).map(BaselineFormat::parseLine).toList();
      Declaration owner = lines.get(0);
      declarations.add(
          new Declaration(owner.name(), owner.traits(), lines.subList(1, lines.size())));
    }
    return declarations;
  }

  private static Declaration parseLine(String line) {
    List<String> parts = List.of(line.strip().split(" \\| ", -1));
    return Declaration.of(parts.get(0), parts.subList(1, parts.size()));
  }
}
