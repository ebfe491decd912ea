package dev.hrrs.recorder.spi;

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

/**
 * The one way to a filter's switch and counters, from code, HTTP and JMX alike. A subclass adds the
 * interface of its MBean.
 */
public abstract class RecorderControl {
  private static final Logger LOG = LoggerFactory.getLogger(Recorder.LOGGER);

  private final RecordingSwitch power = new RecordingSwitch();
  private final RecorderCounters counters = new RecorderCounters();
  private volatile @Nullable Recorder recorder;
  private @Nullable ObjectName beanName;
  private volatile OutgoingCalls calls = OutgoingCalls.NONE;

  protected RecorderControl() {}

  /**
   * Takes the settings that apply before the recorder runs. Stubs do, since an application may call
   * out as it starts.
   */
  public void configure(RecorderSettings settings) {
    calls = calls.isFor(settings) ? calls : OutgoingCalls.forRecorder(settings);
  }

  public OutgoingCalls calls() {
    return calls;
  }

  public RecordingSwitch power() {
    return power;
  }

  public RecorderCounters counters() {
    return counters;
  }

  public void attach(Recorder started, String contextPath) {
    recorder = started;
    calls.attach(started, power, counters);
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

  public void detach() {
    calls.detach();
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

  public boolean isEnabled() {
    return power.current() != null;
  }

  public void setEnabled(boolean enabled) {
    if (enabled) {
      start(null, null, null);
    } else {
      power.stop();
      LOG.info("hrrs: recording is off");
    }
  }

  public void start(@Nullable String duration, @Nullable String limit, @Nullable String sample) {
    switchOn(null, duration, limit, sample).run();
  }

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

  public boolean flush() {
    Recorder running = recorder;
    return running == null || running.flush();
  }

  public long getRecorded() {
    return counters.recorded();
  }

  public long getFiltered() {
    return counters.filtered();
  }

  public Map<String, Long> getDropped() {
    return counters.dropped();
  }

  public long getBytes() {
    return counters.bytes();
  }

  public long getQueue() {
    return counters.queued();
  }

  public long getMemory() {
    Recorder running = recorder;
    return running == null ? 0 : running.memory().inUse();
  }

  public long getBodiesRemoved() {
    Recorder running = recorder;
    return running == null ? 0 : running.bodiesRemoved();
  }
}
