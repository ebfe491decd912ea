package dev.hrrs.rules.internal.redact;

import dev.hrrs.rules.internal.select.Rule;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/** The ranges of a text that are to be replaced. Those that overlap become one. */
final class Finds {
  /** Hears of a range, and of what it holds. */
  @FunctionalInterface
  interface Listener {
    void found(String kind, int start, int end);
  }

  /** Gives the text that takes a range's place. */
  @FunctionalInterface
  interface Replacer {
    String replace(Rule rule, String kind, String value);
  }

  private record Find(int start, int end, Rule rule, String kind) {}

  private final String text;
  private final List<Find> finds = new ArrayList<>(0);

  Finds(String text) {
    this.text = text;
  }

  void add(int start, int end, Rule rule, String kind) {
    if (rule.note(start >= 0 && start < end)) {
      finds.add(new Find(start, end, rule, kind));
    }
  }

  String replace(Replacer replacer) {
    if (finds.isEmpty()) {
      return text;
    }
    finds.sort(Comparator.comparingInt(Find::start));
    StringBuilder out = new StringBuilder(text.length());
    int copied = 0;
    for (int i = 0; i < finds.size(); ) {
      Find first = finds.get(i);
      int end = first.end();
      while (i < finds.size() && finds.get(i).start() < end) {
        end = Math.max(end, finds.get(i++).end());
      }
      out.append(text, copied, first.start())
          .append(replacer.replace(first.rule(), first.kind(), text.substring(first.start(), end)));
      copied = end;
    }
    return out.append(text, copied, text.length()).toString();
  }
}
