package dev.hrrs.replayer.internal.divergence;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.RecordedResponse;
import dev.hrrs.api.Skip;
import dev.hrrs.api.spi.Text;
import dev.hrrs.replayer.Divergence;
import dev.hrrs.replayer.internal.RunFacts;
import dev.hrrs.replayer.internal.send.Call;
import dev.hrrs.replayer.internal.send.GrpcStatus;
import dev.hrrs.replayer.internal.send.HostRewrite;
import dev.hrrs.replayer.spi.RouteNames;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Collects where sessions first left the recording, grouped by cause. */
public final class DivergenceCollector {
  private static final int MAX_GROUPS = 100;

  private record Cause(String request, String recorded, String live, String missing) {}

  private static final Cause OTHER = new Cause("other requests", "", "", "");

  private final boolean quoteAnswers;
  private final Map<Cause, Divergence> groups = new LinkedHashMap<>();

  public DivergenceCollector(boolean quoteAnswers) {
    this.quoteAnswers = quoteAnswers;
  }

  public static Skip whySkipped(HttpRequestRecord record, String missing) {
    return new Skip(
        "record " + Text.quote(record.id()),
        RunFacts.UNMAPPED_ID,
        RouteNames.label(record)
            + " could change someone else's row, since the target has no match for "
            + missing);
  }

  /** A missing image or a cold cache ends no session, and must not hide what does. */
  public static boolean isHarmless(Call call) {
    RecordedResponse recorded = call.record().response();
    RecordedResponse live = call.liveResponse();
    return RouteNames.isStaticFile(call.record())
        || (recorded != null
            && live != null
            && Math.min(recorded.status(), live.status()) == 200
            && Math.max(recorded.status(), live.status()) == 304);
  }

  public void add(Call call, CorrelationFacts facts, HostRewrite host) {
    HttpRequestRecord record = call.record();
    RecordedResponse recorded = record.response();
    RecordedResponse live = call.liveResponse();
    CorrelationFacts.MissingValue missing = facts.missing();
    Cause cause =
        new Cause(
            RouteNames.label(record),
            recorded == null ? "" : describe(recorded, record, ""),
            call.skipped() != null
                ? "not sent"
                : live == null ? call.outcome() : describe(live, record, host.prefix()),
            missing == null ? "" : missing.description());
    synchronized (this) {
      Cause group = groups.size() < MAX_GROUPS || groups.containsKey(cause) ? cause : OTHER;
      Divergence known = groups.get(group);
      groups.put(
          group,
          known != null
              ? known.plus(1)
              : new Divergence(
                  1,
                  group.request(),
                  record.id(),
                  group.recorded(),
                  group.live(),
                  live == null || !quoteAnswers || group.equals(OTHER)
                      ? ""
                      : AnswerExcerpt.of(live, List.of(record, call.outgoing()), facts.given()),
                  group.missing(),
                  group.equals(OTHER) ? "" : LikelyFix.of(call, facts)));
    }
  }

  private static String describe(
      RecordedResponse response, HttpRequestRecord request, String prefix) {
    RedirectPlace place = RedirectPlace.of(response, request.uri(), prefix);
    return GrpcStatus.status(response) + (place == null ? "" : " to " + place);
  }

  public synchronized List<Divergence> list() {
    return Divergence.merge(groups.values());
  }
}
