package dev.hrrs.pcap.internal;

import java.io.Closeable;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** Where packets come from. */
interface PacketSource extends Closeable {
  /**
   * The next packet, valid until the next call; null at the end. A live source gives an empty one
   * when only time has passed.
   */
  @Nullable Packet next() throws IOException;
}
