package dev.hrrs.net.spi.message;

import dev.hrrs.net.spi.Connection;
import dev.hrrs.net.spi.http.Origin;
import java.io.IOException;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;

/** What a protocol needs to let a proxy's client in, and whom it tells when that is done. */
public interface ProxyEntry {

  /**
   * Two connections between which only messages are left to pass. Whoever takes them must speak on
   * both at once.
   */
  interface Passage {
    Connection upstream();

    /** For a proxy that lets the bytes through. */
    MessageDecoder decoder();

    /** For a proxy that holds each answer back. It speaks on the upstream connection. */
    HeldDialogue hold(HeldDialogue.Listener listener);
  }

  Origin origin();

  @Nullable SSLContext serverTls();

  Framing framing();

  ConnectionRecorder recorder();

  /**
   * Whether the client must know the password in the target's URL, even where the target asks for
   * none.
   */
  boolean checksPassword();

  /** The target could not be reached. The protocol has told the client, and closed. */
  void unreachable(IOException cause);

  void entered(Passage passage);
}
