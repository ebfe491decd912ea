package dev.hrrs.streams.spi;

import dev.hrrs.api.RecordStore;
import java.io.IOException;
import java.net.URI;
import java.util.Map;

/** A store that can find a fault in its location and flags without contacting anything. */
public interface CheckedStore extends RecordStore {
  /** Throws what opening a reader would, as far as that is known beforehand. */
  void checkInput(URI location, Map<String, String> settings) throws IOException;

  /** The same for a writer. */
  void checkOutput(URI location, Map<String, String> settings) throws IOException;

  /** Whether what is written to a location is read from it again, so that it must not be both. */
  default boolean returnsWhatIsWritten() {
    return true;
  }
}
