package dev.hrrs.distiller;

import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** A script could not be loaded, threw, or returned something that is not a record. */
public final class ScriptException extends IOException {
  ScriptException(String message, @Nullable Throwable cause) {
    super(message, cause);
  }
}
