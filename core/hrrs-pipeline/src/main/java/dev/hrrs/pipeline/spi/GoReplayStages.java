package dev.hrrs.pipeline.spi;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.RecordTransformer;
import dev.hrrs.pipeline.internal.Prettifier;
import dev.hrrs.pipeline.internal.SizeLimit;
import dev.hrrs.pipeline.internal.Throttle;
import dev.hrrs.streams.spi.Messages;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The stages that do as GoReplay's flags do. They follow the rules that select and rewrite. */
final class GoReplayStages {
  private GoReplayStages() {}

  static List<RecordTransformer> of(PipelineDescription description) {
    List<RecordTransformer> stages = new ArrayList<>();
    if (description.text("throttle") != null) {
      stages.add(description.value("throttle", new Throttle("100%"), Throttle::new));
    }
    if (description.isOn("no-responses")) {
      stages.add(
          record ->
              Messages.isPush(record)
                  ? List.of()
                  : List.of(record.toBuilder().response(null).build()));
    }
    Optional.ofNullable(prettifier(description)).ifPresent(stages::add);
    if (description.size("limit-size", 0) > 0) {
      stages.add(new SizeLimit(description.size("limit-size", 0)));
    }
    return stages;
  }

  static @Nullable Prettifier prettifier(PipelineDescription description) {
    return description.isOn("prettify-http")
        ? new Prettifier(description.bodyLimits().maxDecodedBytes())
        : null;
  }

  /**
   * For a replay's output. A request that got no answer has nothing to add, and is among the
   * replay's errors.
   */
  static List<HttpRequestRecord> markReplayed(HttpRequestRecord record) {
    if (record.response() == null) {
      return List.of();
    }
    Map<String, Object> fields = new LinkedHashMap<>(record.fields());
    fields.put(Messages.REPLAYED, true);
    return List.of(record.toBuilder().fields(fields).build());
  }
}
