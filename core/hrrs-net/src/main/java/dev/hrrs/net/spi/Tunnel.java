package dev.hrrs.net.spi;

import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** One end of a pair of connections, each of which gets the other's bytes unread. */
public record Tunnel(Connection from, Connection to) implements Protocol {

  @Override
  public void onBytes(byte[] bytes, int start, int end) {
    to.write(bytes, start, end);
    to.flush();
    from.setReading(to.isWritable() || !to.isOpen());
  }

  @Override
  public void onWritable() {
    to.setReading(true);
  }

  @Override
  public void onInputEnd() {
    to.endOutput();
  }

  /** It has no end to wait for. */
  @Override
  public void onDrain() {
    from.closeInStages();
  }

  @Override
  public void onClosed(@Nullable IOException cause) {
    if (cause == null) {
      to.closeInStages();
    } else {
      to.reset();
    }
  }
}
