package dev.hrrs.replayer.internal;

import dev.hrrs.api.SkipHandler;
import dev.hrrs.replayer.SampleListener;
import dev.hrrs.replayer.internal.schedule.Load;
import dev.hrrs.replayer.internal.send.ClientSettings;
import dev.hrrs.replayer.internal.send.Target;
import java.time.Duration;
import java.util.List;

/** Everything that a builder settled. */
public record ReplayPlan(
    List<Target> targets,
    Load load,
    ClientSettings client,
    Window window,
    int maxGroups,
    List<SampleListener> listeners,
    SkipHandler skipHandler) {
  /** How much is held back to put records in order. */
  public record Window(Duration span, long bytes) {}
}
