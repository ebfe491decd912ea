package dev.hrrs.recorder.spi;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.hrrs.api.HttpRequestRecord;
import java.net.URI;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CallMemoryTest {
  @TempDir Path directory;

  @Test
  void aRequestWithEndlessCallsHasThemCountedAndGivesAllMemoryBack() {
    RecorderSettings settings =
        new RecorderSettings(
            Map.of(
                "output",
                directory.resolve("t.csv").toString(),
                "outgoing",
                "true",
                "max-memory",
                "1m"));
    RecorderControl control = new RecorderControl() {};
    control.configure(settings);
    Recorder recorder =
        new Recorder(settings, null, control.power(), control.counters(), record -> record);
    control.attach(recorder, "");
    CallScope scope = control.calls().newScope(null);
    scope.recordAs("r");
    ExchangeParts request =
        new ExchangeParts(
            HttpRequestRecord.builder().id("r").method("GET").uri("/events"),
            recorder.memory(),
            settings);
    for (int n = 0; n < 5000; n++) {
      control.calls().begin(scope, "GET", URI.create("http://service.test/poll")).end();
    }
    request.finish();
    scope.keep(recorder, request, false);
    await()
        .until(
            () ->
                control.flush()
                    && control.getRecorded() + control.getDropped().get("memory") == 5001);
    assertThat(control.getDropped().get("memory")).isBetween(4000L, 4999L);
    await().until(() -> control.getMemory() == 0);
    control.detach();
    recorder.close();
  }
}
