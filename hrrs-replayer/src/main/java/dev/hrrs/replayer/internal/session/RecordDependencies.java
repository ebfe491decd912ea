package dev.hrrs.replayer.internal.session;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.content.spi.tree.ContentNode;
import dev.hrrs.content.spi.tree.MessageTree;
import dev.hrrs.replayer.internal.cookies.CookieJar;
import dev.hrrs.replayer.internal.cookies.CookieJars;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** How one record is tied to the others. It is worked out from the recording, once for all runs. */
public final class RecordDependencies {
  /** The target of a record that another shard sends. */
  public static final int ELSEWHERE = -1;

  private static final int NODE_BYTES = 150;

  private final int target;

  // Filled in by the feeder, before any run sees it.
  /** Null if nothing can come to wait for it. */
  @Nullable StepCompletion step;

  final Set<StepCompletion> before = new LinkedHashSet<>(2);

  /** The events of streams that it takes values from. */
  final Set<StepCompletion> awaitedEvents = new LinkedHashSet<>(0);

  @Nullable Session session;

  /** The session that a report counts it under, which may be a browser without cookies. */
  @Nullable Session visit;

  @Nullable CookieJars jars;

  /** The request's tree, if anything in it may change. */
  @Nullable MessageTree tree;

  List<ValueUse> uses = List.of();

  /** The ids of a write that only resemble earlier ones. */
  List<ValueUse> doubts = List.of();

  /** The origins in its parameters that name the recorded host. */
  List<ContentNode> ownOrigins = List.of();

  GivenFields.Plan given = GivenFields.Plan.NONE;
  @Nullable RecordedWrite write;
  @Nullable LearningPlan lessons;
  List<LearningPlan> events = List.of();
  boolean hasUnissuedToken;
  boolean changesSomething;

  RecordDependencies(int target) {
    this.target = target;
  }

  /** Whether a request may change something on its target, as some GETs do. */
  public static boolean changesSomething(HttpRequestRecord record) {
    return RecordedRequest.isWrite(record) || new RecordedRequest(record).changesSomething();
  }

  /** Where it goes, if the load is split. */
  public int target() {
    return target;
  }

  @Nullable MessageTree tree() {
    return tree;
  }

  List<ValueUse> uses() {
    return uses;
  }

  List<ContentNode> ownOrigins() {
    return ownOrigins;
  }

  @Nullable Session session() {
    return session;
  }

  @Nullable CookieJar jar(int run) {
    return jars == null ? null : jars.of(run);
  }

  /** The heap that it holds, roughly. */
  public long footprint() {
    return (tree == null ? 0 : (long) NODE_BYTES * tree.nodes().size() + tree.bodyText().length())
        + (lessons == null ? 0 : 400L * lessons.items().size())
        + 2000L * events.size();
  }
}
