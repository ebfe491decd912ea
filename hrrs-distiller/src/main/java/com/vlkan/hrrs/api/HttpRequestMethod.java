package com.vlkan.hrrs.api;

import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** Acts as the original's enum, one instance to a name, but takes any method token. */
public final class HttpRequestMethod {
  private static final int MAX_INTERNED = 1000;
  private static final Map<String, HttpRequestMethod> BY_NAME = new ConcurrentHashMap<>();

  public static final HttpRequestMethod GET = valueOf("GET");
  public static final HttpRequestMethod HEAD = valueOf("HEAD");
  public static final HttpRequestMethod POST = valueOf("POST");
  public static final HttpRequestMethod PUT = valueOf("PUT");
  public static final HttpRequestMethod PATCH = valueOf("PATCH");
  public static final HttpRequestMethod DELETE = valueOf("DELETE");
  public static final HttpRequestMethod OPTIONS = valueOf("OPTIONS");
  public static final HttpRequestMethod TRACE = valueOf("TRACE");

  private final String name;

  private HttpRequestMethod(String name) {
    this.name = name;
  }

  public static HttpRequestMethod valueOf(String name) {
    HttpRequestMethod known = BY_NAME.get(name);
    if (known != null) {
      return known;
    }
    // Scanners invent methods without end, and those must not fill the heap.
    return BY_NAME.size() < MAX_INTERNED
        ? BY_NAME.computeIfAbsent(name, HttpRequestMethod::new)
        : new HttpRequestMethod(name);
  }

  public static HttpRequestMethod[] values() {
    return new HttpRequestMethod[] {GET, HEAD, POST, PUT, PATCH, DELETE, OPTIONS, TRACE};
  }

  public String name() {
    return name;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof HttpRequestMethod that && name.equals(that.name);
  }

  @Override
  public int hashCode() {
    return name.hashCode();
  }

  @Override
  public String toString() {
    return name;
  }

  /** The place in {@link #values}, or -1 for any other method. */
  public int ordinal() {
    return List.of(values()).indexOf(this);
  }
}
