package dev.hrrs.cli.internal.process;

import java.lang.invoke.MethodHandleProxies;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.lang.reflect.Field;
import java.util.List;

/** What a command needs of the JVM, and a library must not ask for. */
public final class JvmQuirks {
  private JvmQuirks() {}

  /**
   * Handles SIGINT and SIGTERM. A shutdown hook would do for the first signal, but could neither
   * set the exit code nor hear the second. Reflection keeps the compiler's warning away.
   */
  static void onSignal(Runnable action) {
    try {
      Class<?> signal = Class.forName("sun.misc.Signal");
      Class<?> handlerType = Class.forName("sun.misc.SignalHandler");
      Object handler =
          MethodHandleProxies.asInterfaceInstance(
              handlerType,
              MethodHandles.dropArguments(
                  MethodHandles.publicLookup()
                      .findVirtual(Runnable.class, "run", MethodType.methodType(void.class))
                      .bindTo(action),
                  0,
                  signal));
      for (String name : List.of("INT", "TERM")) {
        signal
            .getMethod("handle", signal, handlerType)
            .invoke(null, signal.getConstructor(String.class).newInstance(name), handler);
      }
    } catch (ReflectiveOperationException | RuntimeException unavailable) {
      Console.warn("signals cannot be handled on this JVM, so one would end the run at once");
    }
  }

  /**
   * From Java 24, the JavaScript engine's use of Unsafe prints a warning that a user can do nothing
   * about. Only a command-line flag turns it off, and a jar cannot set one; but it is printed once.
   */
  public static void markUnsafeWarningAsGiven() {
    try {
      Field warned = Class.forName("sun.misc.Unsafe").getDeclaredField("memoryAccessWarned");
      warned.setAccessible(true);
      warned.setBoolean(null, true);
    } catch (ReflectiveOperationException | RuntimeException absent) {
      // This Java has no such warning.
    }
  }

  /** Netty's search for leaks takes a stack trace every so often, which shows in a load test. */
  static void skipLeakDetection() {
    System.getProperties().putIfAbsent("io.netty.leakDetection.level", "disabled");
  }
}
