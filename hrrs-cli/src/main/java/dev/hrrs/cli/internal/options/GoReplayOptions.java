package dev.hrrs.cli.internal.options;

import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that {@code hrrs gor} needs in its routes. Each is passed on under its own name. */
public final class GoReplayOptions {
  @Option(
      names = "--throttle",
      paramLabel = "N|10%",
      description = "Keep the first N of each second on the clock, or a random share.")
  @Nullable String throttle;

  @Option(names = "--no-responses", description = "Leave out the recorded responses.")
  boolean noResponses;

  @Option(names = "--prettify-http", description = "Take chunks and compression off bodies.")
  boolean prettify;

  @Option(
      names = "--middleware-any-order",
      description =
          "Pass records on as the middleware echoes them, so that one that it drops delays no"
              + " other.")
  boolean anyOrder;

  @Option(
      names = "--limit-size",
      paramLabel = "SIZE",
      description = "Stop once the records make this much in GoReplay's format.")
  @Nullable String limitSize;

  @Option(
      names = "--gor-binary",
      description = "Read GoReplay's messages as raw TCP, and not as HTTP.")
  boolean binary;

  @Option(
      names = "--gor-names",
      description =
          "Name files by the local clock, with %%i from 0, and count a response toward"
              + " --rotate-count.")
  boolean names;
}
