package dev.hrrs.spring.internal;

import dev.hrrs.recorder.spi.CallScope;
import io.micrometer.context.ThreadLocalAccessor;
import org.jspecify.annotations.Nullable;

/**
 * Lets Micrometer's context propagation carry a request's scope, as it does for Reactor and for
 * executors.
 */
public final class CallScopeAccessor implements ThreadLocalAccessor<CallScope> {
  /** For {@link java.util.ServiceLoader}. */
  public CallScopeAccessor() {}

  @Override
  public Object key() {
    return CallScope.KEY;
  }

  @Override
  public @Nullable CallScope getValue() {
    return CallScope.current();
  }

  @Override
  public void setValue(CallScope scope) {
    CallScope.enter(scope);
  }

  @Override
  public void setValue() {
    CallScope.enter(null);
  }
}
