package dev.hrrs.streams.spi;

import java.util.LinkedHashMap;
import java.util.Map;

/** A map that drops its least recently used entry once it is full. */
public final class LruMap<K, V> extends LinkedHashMap<K, V> {
  private final long capacity;

  public LruMap(long capacity) {
    super(16, 0.75f, true);
    this.capacity = capacity;
  }

  @Override
  protected boolean removeEldestEntry(Map.Entry<K, V> eldest) {
    return size() > capacity;
  }
}
