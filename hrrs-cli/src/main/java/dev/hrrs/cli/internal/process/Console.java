package dev.hrrs.cli.internal.process;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.hrrs.api.spi.Text;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** The standard streams. Everything but the data that was asked for goes to standard error. */
public final class Console {
  private static final String ERASE_LINE = "\r\033[K";
  private static final OutputStream OUT = new FileOutputStream(FileDescriptor.out);
  private static boolean statusIsShown;
  private static boolean outputHoldsRecords;
  private static @Nullable String printFailure;

  private Console() {}

  public static synchronized void warn(String message) {
    status("");
    RouteScope route = RouteScope.current();
    System.err.println(
        "hrrs: " + (route == null ? "" : route.name() + ": ") + Text.printable(message));
  }

  /** A line that other programs parse, and so has nothing of ours before it. */
  public static synchronized void log(String line) {
    status("");
    System.err.println(line);
  }

  /** From now on, summaries go to standard error. */
  public static synchronized void leaveOutputToRecords() {
    outputHoldsRecords = true;
  }

  /** Data is UTF-8, whatever the locale. */
  public static synchronized void print(String data) {
    status("");
    try {
      RouteScope route = RouteScope.current();
      (outputHoldsRecords ? System.err : OUT)
          .write((route == null ? data : "route " + route.name() + "\n" + data).getBytes(UTF_8));
    } catch (IOException failure) {
      printFailure = Text.cause(failure);
    }
  }

  /**
   * Why data could not be printed. That waits for the end, so that the run's files are finished
   * first.
   */
  static synchronized @Nullable String printFailure() {
    return printFailure;
  }

  /** Shows a line that the next one replaces. */
  static synchronized void status(String line) {
    if (statusIsShown || !line.isEmpty()) {
      System.err.print(ERASE_LINE + line);
    }
    statusIsShown = !line.isEmpty();
  }

  /** Java's console tells only of standard input and output, so Linux is asked directly. */
  @SuppressWarnings(
      "SystemConsoleNull") // Java 22 to 24 always have one, at the cost of a line in a log.
  public static boolean isTerminal() {
    if (RouteScope.current() != null) {
      return false;
    }
    try {
      return Files.readSymbolicLink(Path.of("/proc/self/fd/2"))
              .toString()
              .matches("/dev/(pts/|tty).*")
          && !"dumb".equals(System.getenv("TERM"));
    } catch (IOException | UnsupportedOperationException notLinux) {
      return System.console() != null;
    }
  }
}
