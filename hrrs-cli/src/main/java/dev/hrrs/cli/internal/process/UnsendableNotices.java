package dev.hrrs.cli.internal.process;

import dev.hrrs.api.Skip;
import dev.hrrs.api.SkipHandler;
import java.util.HashMap;
import java.util.Map;

/** These records are sound, and a recording may hold thousands. The summary counts them all. */
public final class UnsendableNotices implements SkipHandler {
  private static final int NAMED_PER_REASON = 10;

  private final Map<String, Integer> named = new HashMap<>();

  @Override
  public void skipped(Skip skip) {
    int count =
        named.merge(
            skip.reason(), 1, (before, one) -> Math.min(NAMED_PER_REASON + 1, before + one));
    if (count <= NAMED_PER_REASON) {
      Console.warn(
          skip
              + "; skipped"
              + (count == NAMED_PER_REASON ? ". More of this kind are only counted." : "."));
    }
  }
}
