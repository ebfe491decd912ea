package dev.hrrs.diff;

import java.util.List;

/**
 * One change, wherever it was seen, with the first request that showed it as an example.
 *
 * @param count in how many requests it was seen
 * @param curl repeats the example's request to the candidate
 * @param routes all the groups that have it, {@code group} first
 */
public record Finding(
    String group,
    String path,
    String kind,
    long count,
    String baseline,
    String candidate,
    String record,
    String curl,
    List<String> routes,
    Excerpt excerpt) {

  /** One that was seen in one group, and has nothing around it. */
  public Finding(
      String group,
      String path,
      String kind,
      long count,
      String baseline,
      String candidate,
      String record,
      String curl) {
    this(
        group,
        path,
        kind,
        count,
        baseline,
        candidate,
        record,
        curl,
        List.of(group),
        new Excerpt("", baseline, candidate, ""));
  }
}
