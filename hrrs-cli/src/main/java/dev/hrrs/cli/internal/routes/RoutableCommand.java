package dev.hrrs.cli.internal.routes;

import java.io.IOException;
import java.util.concurrent.Callable;

/** A command that can be a route. */
public interface RoutableCommand extends Callable<Integer> {
  /** Refuses flags that cannot be run, and opens no input, output or port. */
  void check() throws IOException;
}
