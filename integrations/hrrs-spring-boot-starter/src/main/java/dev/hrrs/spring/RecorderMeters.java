package dev.hrrs.spring;

import dev.hrrs.servlet.HrrsRecorder;
import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.binder.MeterBinder;

/** Shows the recorder's counters to Micrometer. They are read only when it asks. */
final class RecorderMeters implements MeterBinder {
  private final HrrsRecorder recorder;

  RecorderMeters(HrrsRecorder recorder) {
    this.recorder = recorder;
  }

  @Override
  public void bindTo(MeterRegistry registry) {
    FunctionCounter.builder("hrrs.recorded", recorder, HrrsRecorder::getRecorded)
        .description("Records that reached the output")
        .register(registry);
    FunctionCounter.builder("hrrs.filtered", recorder, HrrsRecorder::getFiltered)
        .description("Requests left out by a setting or a hook")
        .register(registry);
    FunctionCounter.builder("hrrs.bytes", recorder, HrrsRecorder::getBytes)
        .description("The size of what was recorded")
        .register(registry);
    for (String reason : recorder.getDropped().keySet()) {
      FunctionCounter.builder(
              "hrrs.dropped", recorder, counters -> counters.getDropped().getOrDefault(reason, 0L))
          .tag("reason", reason)
          .description("Records that were lost")
          .register(registry);
    }
    Gauge.builder("hrrs.queue", recorder, HrrsRecorder::getQueue)
        .description("Records on their way to the output")
        .register(registry);
    Gauge.builder("hrrs.memory", recorder, HrrsRecorder::getMemory)
        .baseUnit("bytes")
        .description("The part of max-memory in use")
        .register(registry);
    Gauge.builder("hrrs.enabled", recorder, state -> state.isEnabled() ? 1 : 0)
        .description("1 while recording")
        .register(registry);
  }
}
