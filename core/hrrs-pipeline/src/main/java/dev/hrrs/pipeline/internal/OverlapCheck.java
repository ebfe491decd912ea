package dev.hrrs.pipeline.internal;

import dev.hrrs.records.spi.RecordOutputs;
import dev.hrrs.streams.spi.CheckedStore;
import dev.hrrs.streams.spi.Location;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** Refuses outputs that would overwrite an input or each other, or feed an input. */
public final class OverlapCheck {
  private OverlapCheck() {}

  /** A {@code capped} output may also delete files. */
  public static void refuse(
      List<String> outputs, boolean capped, List<Path> files, List<URI> endlessInputs)
      throws IOException {
    Set<Object> seen = new HashSet<>();
    for (String output : outputs) {
      if (RecordOutputs.touchesAny(output, capped, files)) {
        throw new IllegalArgumentException(
            "the output " + output + " is also an input; write to another file");
      }
      Location location = Location.parse(output);
      if (location instanceof Location.Store store
          && !(store.provider() instanceof CheckedStore checked && !checked.returnsWhatIsWritten())
          && endlessInputs.stream()
              .anyMatch(input -> new Location.Store(input).name().equals(store.name()))) {
        throw new IllegalArgumentException(
            "the output " + store.name() + " is also an input, so records would go round for ever");
      }
      boolean device = location instanceof Location.Local local && local.isStream();
      if (!device
          && !seen.add(
              location instanceof Location.Local local
                  ? local.path().toAbsolutePath().normalize()
                  : location)) {
        throw new IllegalArgumentException(
            (location instanceof Location.Store store ? store.name() : output)
                + " is given as an output twice");
      }
    }
  }
}
