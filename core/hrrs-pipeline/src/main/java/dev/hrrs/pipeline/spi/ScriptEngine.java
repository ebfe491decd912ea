package dev.hrrs.pipeline.spi;

import dev.hrrs.api.RecordTransformer;
import dev.hrrs.rules.BodyLimits;
import java.io.IOException;
import java.nio.file.Path;

/** Loads users' scripts. It is found through {@link java.util.ServiceLoader}, since it is large. */
public interface ScriptEngine {
  /** False where the engine's own libraries were left out of a jar. */
  boolean isAvailable();

  /** A {@code trusted} script may use all of Java. */
  RecordTransformer load(Path file, boolean trusted, BodyLimits limits) throws IOException;
}
