package dev.hrrs.streams.spi;

/** Deals keys out evenly, and in the same way on every machine and in every release. */
public final class KeyPartitioner {
  private KeyPartitioner() {}

  /**
   * From 0 to {@code count - 1}. FNV-1a, with MurmurHash3's last step to spread keys that are
   * alike.
   */
  public static int of(String key, int count) {
    long hash = 0xcbf29ce484222325L;
    for (int i = 0; i < key.length(); i++) {
      hash = (hash ^ key.charAt(i)) * 0x100000001b3L;
    }
    hash = (hash ^ (hash >>> 33)) * 0xff51afd7ed558ccdL;
    hash = (hash ^ (hash >>> 33)) * 0xc4ceb9fe1a85ec53L;
    return (int) (((hash >>> 32) * count) >>> 32);
  }
}
