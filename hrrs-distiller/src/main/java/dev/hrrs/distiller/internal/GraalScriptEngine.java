package dev.hrrs.distiller.internal;

import dev.hrrs.api.RecordTransformer;
import dev.hrrs.distiller.Script;
import dev.hrrs.pipeline.spi.ScriptEngine;
import dev.hrrs.rules.BodyLimits;
import java.io.IOException;
import java.nio.file.Path;

/** Gives pipelines their scripts. It names no class of GraalJS, so that finding it loads none. */
public final class GraalScriptEngine implements ScriptEngine {
  /** For {@link java.util.ServiceLoader}. */
  public GraalScriptEngine() {}

  @Override
  public boolean isAvailable() {
    return GraalScriptEngine.class.getResource("/org/graalvm/polyglot/Context.class") != null;
  }

  @Override
  public RecordTransformer load(Path file, boolean trusted, BodyLimits limits) throws IOException {
    return Script.load(file, trusted ? Script.Trust.FULL : Script.Trust.ALLOW_LIST, limits);
  }
}
