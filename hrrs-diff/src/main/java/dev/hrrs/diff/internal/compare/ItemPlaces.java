package dev.hrrs.diff.internal.compare;

import dev.hrrs.content.spi.tree.ValueShapes;
import dev.hrrs.diff.internal.parts.Part;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Names the items of one list, in a way that rows more or less before them don't change. */
final class ItemPlaces {

  private static final Set<String> ROWS = Set.of("tr", "li", "option");
  private static final Set<String> CELLS = Set.of("td", "th");
  private static final Pattern NAME = Pattern.compile("[A-Za-z_][\\w-]{0,40}");
  private static final int FEWEST_CARDS = 3;
  private static final int FEWEST_ALIKE = 9;

  private final PartPosition list;
  private final List<Part> items;
  private final boolean single;
  private String[] steps = new String[0];
  private String[] positional = new String[0];

  /** {@code single} says that neither version of the list has more than one item. */
  ItemPlaces(PartPosition list, List<Part> items, boolean single) {
    this.list = list;
    this.items = items;
    this.single = single;
  }

  PartPosition of(int index) {
    Part item = items.get(index);
    String type = list.part().type();
    if (type.equals(Part.ELEMENT) || type.equals(Part.DOCUMENT)) {
      if (steps.length == 0) {
        nameElements();
      }
      return list.item(item, index, steps[index], positional[index], steps[index].endsWith("[*]"));
    }
    String step =
        switch (type) {
          case Part.LINES -> (list.parent() == null ? "line " : " line ") + item.name();
          case Part.TEMPLATE -> index == 0 ? "" : "[" + (index + 1) + "]";
          case Part.REPEATED -> single ? "" : "[*]";
          default -> "[*]";
        };
    return list.item(item, index, step, step, step.equals("[*]"));
  }

  private void nameElements() {
    steps = new String[items.size()];
    positional = new String[items.size()];
    Map<String, Integer> all = new HashMap<>();
    for (int i = 0; i < steps.length; i++) {
      steps[i] = selector(items.get(i));
      all.merge(steps[i], 1, Integer::sum);
    }
    Map<String, Integer> alike = new HashMap<>();
    Map<String, Integer> tags = new HashMap<>();
    for (int i = 0; i < steps.length; i++) {
      Part item = items.get(i);
      int count = all.getOrDefault(steps[i], 0);
      boolean card =
          steps[i].contains(".")
              || item.items().stream().anyMatch(inner -> inner.type().equals(Part.ELEMENT));
      boolean listed =
          !CELLS.contains(item.name())
              && !steps[i].contains("#")
              && (ROWS.contains(item.name()) || count >= (card ? FEWEST_CARDS : FEWEST_ALIKE));
      positional[i] = numbered(tag(item), tags);
      steps[i] =
          listed
              ? "/" + steps[i] + "[*]"
              : steps[i].equals(tag(item)) ? positional[i] : numbered(steps[i], alike);
    }
  }

  private static String numbered(String step, Map<String, Integer> counts) {
    int number = counts.merge(step, 1, Integer::sum);
    return "/" + step + (number == 1 ? "" : "[" + number + "]");
  }

  private static String tag(Part item) {
    return item.type().equals(Part.ELEMENT) ? item.name() : "text()";
  }

  /** A row's classes are mostly its state or its stripe. */
  private static String selector(Part item) {
    String id = item.field("id");
    if (isStableName(id)) {
      return tag(item) + "#" + id;
    }
    String classes = ROWS.contains(item.name()) ? "" : item.field("class");
    return classes.isEmpty()
        ? tag(item)
        : Arrays.stream(classes.split(" ", -1))
            .filter(ItemPlaces::isStableName)
            .limit(2)
            .map(name -> "." + name)
            .collect(Collectors.joining("", tag(item), ""));
  }

  private static boolean isStableName(String name) {
    return NAME.matcher(name).matches() && !ValueShapes.isVariable(name);
  }
}
