package dev.hrrs.diff.internal;

import dev.hrrs.diff.internal.compare.Change;
import dev.hrrs.diff.internal.compare.ChangeKind;
import java.util.List;
import java.util.function.Supplier;

/**
 * A change in one candidate's answer to one request.
 *
 * @param route the method and the group, which noise is learned for
 * @param url a hash of the recorded target
 * @param vouched a second baseline agreed with the first here
 * @param curl repeats the request
 */
public record SuspectedChange(
    String route,
    String group,
    int url,
    Change change,
    boolean vouched,
    int candidate,
    String record,
    Supplier<String> curl) {

  /** All the changes of one kind at one path of a route. */
  record Site(String route, String path, String kind) {}

  Site site() {
    return new Site(route, change.path(), change.kind().asNoise());
  }

  /** The same change has the same one wherever it stands. */
  List<String> edit() {
    return List.of(change.kind().label(), change.from(), change.to());
  }

  boolean isAboutStatus() {
    return change.path().equals("status") || change.kind() == ChangeKind.FAILURE;
  }
}
