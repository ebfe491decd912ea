package dev.hrrs.net.spi;

import java.io.IOException;
import org.jspecify.annotations.Nullable;

/**
 * What is spoken on a {@link Connection}. It is called only on the connection's loop, and must
 * never block.
 */
public interface Protocol {

  /** The array is used again after the call. */
  void onBytes(byte[] bytes, int from, int to);

  /** No more bytes are at hand, so this is the time to flush. */
  default void onReadComplete() {}

  /** The connection takes more again. */
  default void onWritable() {}

  /** The peer has sent all that it will, in good order. It may still be reading. */
  void onInputEnd();

  /** The program is ending: finish what is under way, and close. */
  void onDrain();

  /** The last call. {@code cause} is null if this end closed it. */
  void onClosed(@Nullable IOException cause);
}
