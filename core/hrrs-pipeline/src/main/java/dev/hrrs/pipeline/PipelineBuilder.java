package dev.hrrs.pipeline;

import dev.hrrs.api.RecordTransformer;
import dev.hrrs.api.SkipHandler;
import dev.hrrs.pipeline.spi.PipelineDescription;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/** Describes a {@link Pipeline}. The order of the calls does not change that of the stages. */
public final class PipelineBuilder {
  private final PipelineDescription description = new PipelineDescription();
  private final List<RecordTransformer> transformers = new ArrayList<>();
  private SkipHandler skipHandler = SkipHandler.WARN;
  private Consumer<String> notices =
      notice -> System.getLogger("dev.hrrs.pipeline").log(System.Logger.Level.INFO, notice);

  PipelineBuilder() {}

  /**
   * Any flag of {@code hrrs distill}, by its long name and without dashes: {@code
   * set("http-allow-url", "^/api")}. Call it again to repeat a flag. A switch takes {@code true}.
   */
  public PipelineBuilder set(String flag, String value) {
    description.add(flag, value);
    return this;
  }

  /** Another input. Several are merged by time. */
  public PipelineBuilder input(String location) {
    return set("input", location);
  }

  /** An output. Each gets every record. */
  public PipelineBuilder to(String location) {
    return set("output", location);
  }

  /** Rules such as {@code credentials}, {@code pii} or {@code json:$.card}. */
  public PipelineBuilder redact(String... rules) {
    List.of(rules).forEach(rule -> set("redact", rule));
    return this;
  }

  /** A JavaScript file. It needs {@code dev.hrrs:hrrs-distiller} on the class path. */
  public PipelineBuilder script(Path file) {
    return set("script", file.toAbsolutePath().toString());
  }

  /** A stage of your own, which comes after the script and before redaction. */
  public PipelineBuilder transform(RecordTransformer transformer) {
    transformers.add(transformer);
    return this;
  }

  /** A setting that is passed to every store and format, for those that are not ours. */
  public PipelineBuilder storeSetting(String name, String value) {
    description.addStoreSetting(name, value);
    return this;
  }

  /** Hears of each record that is skipped. By default they are logged. */
  public PipelineBuilder skipHandler(SkipHandler handler) {
    skipHandler = handler;
    return this;
  }

  /**
   * Takes the lines that a command would print, such as what was redacted. By default they are
   * logged.
   */
  public PipelineBuilder notices(Consumer<String> listener) {
    notices = listener;
    return this;
  }

  /**
   * Loads the script and starts the middleware. An invalid rule throws an IllegalArgumentException.
   */
  public Pipeline build() throws IOException {
    return new Pipeline(description.copy(), List.copyOf(transformers), skipHandler, notices);
  }
}
