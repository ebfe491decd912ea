package dev.hrrs.servlet;

import dev.hrrs.recorder.spi.Recorder;
import dev.hrrs.recorder.spi.RecorderCounters;
import dev.hrrs.recorder.spi.RecordingMarker;
import dev.hrrs.recorder.spi.RecordingSwitch;
import dev.hrrs.streams.spi.Units;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.time.Duration;
import java.util.Map;
import java.util.function.Function;
import javax.management.InstanceAlreadyExistsException;
import javax.management.JMException;
import javax.management.ObjectName;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The one way to a filter's switch and counters, from code, HTTP and JMX alike. */
final class RecorderControls implements HrrsRecorder {
  private static final Logger LOG = LoggerFactory.getLogger(HrrsFilter.class);

  private final RecordingSwitch power = new RecordingSwitch();
  private final RecorderCounters counters = new RecorderCounters();
  private volatile @Nullable Recorder recorder;
  private @Nullable ObjectName beanName;

  RecordingSwitch power() {
    return power;
  }

  RecorderCounters counters() {
    return counters;
  }

  void attach(Recorder started, String contextPath) {
    recorder = started;
    String name =
        "dev.hrrs:type=Recorder,name="
            + (contextPath.isEmpty() ? "/" : contextPath).replaceAll("[^\\w/.-]", "_");
    try {
      // Two servers in one JVM may both have an application at the same path.
      for (int copy = 1; beanName == null; copy++) {
        beanName = register(new ObjectName(copy == 1 ? name : name + "-" + copy));
      }
    } catch (JMException | RuntimeException refused) {
      LOG.warn("hrrs: the recorder has no MBean", refused);
    }
  }

  private @Nullable ObjectName register(ObjectName name) throws JMException {
    try {
      return ManagementFactory.getPlatformMBeanServer().registerMBean(this, name).getObjectName();
    } catch (InstanceAlreadyExistsException taken) {
      return null;
    }
  }

  void detach() {
    recorder = null;
    try {
      if (beanName != null) {
        ManagementFactory.getPlatformMBeanServer().unregisterMBean(beanName);
      }
    } catch (JMException gone) {
      LOG.debug("hrrs: the MBean was already removed", gone);
    }
    beanName = null;
  }

  @Override
  public boolean isEnabled() {
    return power.current() != null;
  }

  @Override
  public void setEnabled(boolean enabled) {
    if (enabled) {
      start(null, null, null);
    } else {
      power.stop();
      LOG.info("hrrs: recording is off");
    }
  }

  @Override
  public void start(@Nullable String duration, @Nullable String limit, @Nullable String sample) {
    switchOn(null, duration, limit, sample).run();
  }

  @Override
  public void startNamed(
      String name, @Nullable String duration, @Nullable String limit, @Nullable String sample)
      throws IOException {
    naming().start(name, switchOn(name, duration, limit, sample));
  }

  /** Checks the bounds now, and switches later. */
  private Runnable switchOn(
      @Nullable String name,
      @Nullable String duration,
      @Nullable String limit,
      @Nullable String sample) {
    Duration time = bound("duration", duration, Units::positiveDuration);
    Long records = bound("limit", limit, Units::count);
    Double share = bound("sample", sample, Units::share);
    return () -> {
      power.start(name, time, records, share);
      LOG.info("hrrs: recording is on");
    };
  }

  RecordingMarker naming() throws IOException {
    Recorder running = recorder;
    if (running == null) {
      throw new IOException("the filter is not running");
    }
    return running.marker();
  }

  @Override
  public @Nullable String getName() {
    return power.name();
  }

  private static <T> @Nullable T bound(
      String name, @Nullable String text, Function<String, T> parser) {
    try {
      return text == null || text.isEmpty() ? null : parser.apply(text);
    } catch (IllegalArgumentException invalid) {
      throw new IllegalArgumentException(name + ": " + invalid.getMessage(), invalid);
    }
  }

  @Override
  public boolean flush() {
    Recorder running = recorder;
    return running == null || running.flush();
  }

  @Override
  public long getRecorded() {
    return counters.recorded();
  }

  @Override
  public long getFiltered() {
    return counters.filtered();
  }

  @Override
  public Map<String, Long> getDropped() {
    return counters.dropped();
  }

  @Override
  public long getBytes() {
    return counters.bytes();
  }

  @Override
  public long getQueue() {
    return counters.queued();
  }

  @Override
  public long getMemory() {
    Recorder running = recorder;
    return running == null ? 0 : running.memory().inUse();
  }

  @Override
  public long getBodiesRemoved() {
    Recorder running = recorder;
    return running == null ? 0 : running.bodiesRemoved();
  }
}
