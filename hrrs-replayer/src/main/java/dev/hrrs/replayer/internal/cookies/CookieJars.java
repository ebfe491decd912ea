package dev.hrrs.replayer.internal.cookies;

import org.jspecify.annotations.Nullable;

/** One client's cookie jars: one for each copy and target. */
public final class CookieJars {
  private final @Nullable CookieJar[] jars;

  public CookieJars(int runs) {
    jars = new CookieJar[runs];
  }

  public synchronized CookieJar of(int run) {
    CookieJar jar = jars[run];
    if (jar == null) {
      jar = new CookieJar();
      jars[run] = jar;
    }
    return jar;
  }
}
