package dev.hrrs.replayer.spi;

import dev.hrrs.api.spi.Text;

/** The share of the sessions that one of several replayers sends. {@code number} is from 1. */
public record Shard(int number, int count) {
  public static final Shard ALL = new Shard(1, 1);
  private static final int MAX_COUNT = 10_000;

  public Shard {
    if (number < 1 || number > count || count > MAX_COUNT) {
      throw new IllegalArgumentException(
          "a shard is K/N, with K from 1 to N and N up to "
              + MAX_COUNT
              + ", not "
              + number
              + "/"
              + count);
    }
  }

  public static Shard parse(String text) {
    if (!text.matches("\\d{1,9}/\\d{1,9}")) {
      throw new IllegalArgumentException(Text.quote(text) + " is not a shard such as 1/4");
    }
    return new Shard(
        Integer.parseInt(text.replaceFirst("/.*", "")),
        Integer.parseInt(text.replaceFirst(".*/", "")));
  }

  @Override
  public String toString() {
    return number + "/" + count;
  }
}
