package dev.hrrs.diff.internal;

import dev.hrrs.diff.Finding;
import dev.hrrs.diff.internal.compare.Change;
import dev.hrrs.diff.internal.compare.ChangeKind;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * Makes one finding of the changes that have one cause: those at one path of a route, as in a
 * column, and the same edit on any route, as in a footer.
 */
final class FindingGroups {

  /** Up to so many different wordings in one list or text are each a finding of their own. */
  private static final int MAX_EDITS_APART = 3;

  private static final int TELLING_CHARS = 5;

  private static final Pattern LINE = Pattern.compile("line \\d+");
  private static final Pattern LAST_STEPS = Pattern.compile("(?:/[^/]*){1,2}$");
  private static final Pattern POSITION = Pattern.compile("\\[\\d+]");

  private record Entry(
      SuspectedChange example, long count, boolean manyEdits, long requestsAtSite) {}

  private final Map<List<Object>, List<Entry>> byPath = new LinkedHashMap<>();

  void add(SuspectedChange example, long count, boolean manyEdits, long requestsAtSite) {
    Change change = example.change();
    String status = change.path().equals("status") ? change.to() : "";
    byPath
        .computeIfAbsent(
            List.of(
                example.group(),
                LINE.matcher(change.path()).replaceAll("line"),
                change.kind(),
                status),
            unused -> new ArrayList<>(1))
        .add(new Entry(example, count, manyEdits, requestsAtSite));
  }

  List<Finding> findings() {
    Map<List<Object>, List<Entry>> byCause = new LinkedHashMap<>();
    byPath.forEach(
        (path, entries) -> {
          Map<List<String>, List<Entry>> byEdit =
              entries.stream()
                  .collect(
                      Collectors.groupingBy(
                          entry -> entry.example().edit(),
                          LinkedHashMap::new,
                          Collectors.toList()));
          Change first = entries.get(0).example().change();
          boolean apart =
              entries.stream().noneMatch(Entry::manyEdits)
                  && (byEdit.size() == 1
                      || (byEdit.size() <= MAX_EDITS_APART
                          && !first.path().startsWith("$")
                          && entries.stream()
                              .allMatch(entry -> isWording(entry.example().change()))));
          for (List<Entry> together : apart ? byEdit.values() : List.of(entries)) {
            byCause
                .computeIfAbsent(
                    cause(together.get(0).example(), apart, path), unused -> new ArrayList<>())
                .addAll(together);
          }
        });
    return byCause.values().stream()
        .map(FindingGroups::finding)
        .sorted(
            Comparator.comparingLong(Finding::count)
                .reversed()
                .thenComparing(Finding::group)
                .thenComparing(Finding::path))
        .toList();
  }

  private static boolean isWording(Change change) {
    return change.kind() == ChangeKind.VALUE
        && change.shape() == Change.Shape.OTHER
        && (change.from() + change.to()).chars().anyMatch(Character::isLetter);
  }

  /** Two routes may fail, or change a number, for different reasons. */
  private static List<Object> cause(
      SuspectedChange example, boolean oneEdit, List<Object> ownPath) {
    Change change = example.change();
    String path = change.path();
    boolean markup = path.startsWith("/");
    if (path.equals("status")
        || change.kind() == ChangeKind.FAILURE
        || (!oneEdit && change.layout().isEmpty())) {
      return ownPath;
    }
    if (!oneEdit) {
      return List.of(change.kind(), change.layout());
    }
    Matcher end = LAST_STEPS.matcher(path);
    boolean telling =
        (isWording(change) && !change.from().matches("true|false|null"))
            || (change.kind() == ChangeKind.VALUE
                && (change.shape() == Change.Shape.GENERATED
                    || change.from().length() >= TELLING_CHARS));
    String where =
        telling
            ? ""
            : !markup ? path : end.find() ? POSITION.matcher(end.group()).replaceAll("") : path;
    return List.of(example.edit(), where);
  }

  private static Finding finding(List<Entry> entries) {
    Map<String, Map<SuspectedChange.Site, Long>> counts = new LinkedHashMap<>();
    for (Entry entry : entries) {
      counts
          .computeIfAbsent(entry.example().group(), unused -> new HashMap<>())
          .merge(
              entry.example().site(),
              entry.count(),
              (one, more) -> Math.min(one + more, entry.requestsAtSite()));
    }
    // Several places in one answer are still one request.
    long requests =
        counts.values().stream()
            .flatMap(sites -> sites.entrySet().stream())
            .collect(
                Collectors.toMap(site -> site.getKey().route(), Map.Entry::getValue, Math::max))
            .values()
            .stream()
            .mapToLong(Long::longValue)
            .sum();
    SuspectedChange example = entries.get(0).example();
    Change change = example.change();
    return new Finding(
        example.group(),
        change.path(),
        change.kind().label(),
        requests,
        change.baseline(),
        change.candidate(),
        example.record(),
        example.curl().get(),
        List.copyOf(counts.keySet()),
        change.excerpt());
  }
}
