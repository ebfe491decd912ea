package dev.hrrs.replayer.internal.session;

import org.jspecify.annotations.Nullable;

/** One client's cookie jars: one for each copy and target. */
final class CookieJars {
  private final @Nullable CookieJar[] jars;

  CookieJars(int runs) {
    jars = new CookieJar[runs];
  }

  synchronized CookieJar of(int run) {
    CookieJar jar = jars[run];
    if (jar == null) {
      jar = new CookieJar();
      jars[run] = jar;
    }
    return jar;
  }
}
