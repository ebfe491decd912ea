package dev.hrrs.records.spi;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.streams.spi.Messages;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;

/**
 * Gives a rotating output its clock and the name of each next file. The clock never runs backwards.
 */
public final class FileSequence {
  /** Finds what earlier runs have left. */
  @FunctionalInterface
  public interface Listing {
    List<Path> existing() throws IOException;
  }

  private final NamePattern names;
  private final Listing listing;
  private Instant clock = Instant.MIN;
  private Instant started = Instant.MIN;
  private long checkedSecond;
  private long index = -1;

  public FileSequence(NamePattern names, Listing listing) {
    this.names = names;
    this.listing = listing;
  }

  public void advance(HttpRequestRecord record) {
    advance(names.isGoReplays() ? Instant.now() : record.timestamp());
  }

  public void advance(Instant time) {
    clock = time.isAfter(clock) ? time : clock;
  }

  /**
   * What it counts toward a file's limit. GoReplay counts a response too, unless that is all there
   * is to write.
   */
  public int weightOf(HttpRequestRecord record) {
    return names.isGoReplays()
            && record.response() != null
            && !record.fields().containsKey(Messages.REPLAYED)
        ? 2
        : 1;
  }

  /**
   * Whether the clock has left the current file's stretch of this length, or with none, the time in
   * its name.
   */
  public boolean hasMovedOn(Duration interval) {
    if (!interval.isZero()) {
      long millis = Math.max(1, interval.toMillis());
      return Math.floorDiv(clock.toEpochMilli(), millis)
          != Math.floorDiv(started.toEpochMilli(), millis);
    }
    // Making a name costs more than a small record, so one look per second has to do.
    boolean mayDiffer = clock.getEpochSecond() != checkedSecond || names.tellsNanos();
    checkedSecond = clock.getEpochSecond();
    return mayDiffer && hasAnotherName();
  }

  private boolean hasAnotherName() {
    return !names.nameFor(clock, 0).equals(names.nameFor(started, 0));
  }

  public Path next() throws IOException {
    boolean restarts = names.isGoReplays();
    if (index < 0 || (restarts && hasAnotherName())) {
      index =
          (names.isIndexed() && !names.tellsNanos() ? listing.existing() : List.<Path>of())
              .stream()
                  .filter(
                      file ->
                          !restarts
                              || file.toAbsolutePath()
                                  .normalize()
                                  .equals(
                                      names.nameFor(clock, names.indexOf(file)).toAbsolutePath()))
                  .mapToLong(names::indexOf)
                  .max()
                  .orElse(restarts ? -1 : 0);
    }
    started = clock;
    checkedSecond = clock.getEpochSecond();
    return names.nameFor(clock, ++index);
  }
}
