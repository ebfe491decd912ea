package dev.hrrs.replayer.internal.send;

import dev.hrrs.net.spi.Connection;
import dev.hrrs.net.spi.Dialer;
import dev.hrrs.net.spi.HostAddresses;
import dev.hrrs.net.spi.Loop;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.slf4j.LoggerFactory;

/**
 * Loads the network code through a connection to ourselves, since a target of messages would take
 * any connection for a client's.
 */
final class LoopbackWarmUp implements Dialer.Callback {
  private final CompletableFuture<Boolean> done = new CompletableFuture<>();

  private LoopbackWarmUp() {}

  static void run(Loop loop) {
    InetAddress loopback = InetAddress.getLoopbackAddress();
    try (ServerSocket stub = new ServerSocket(0, 1, loopback)) {
      LoopbackWarmUp warmUp = new LoopbackWarmUp();
      loop.execute(
          () ->
              new Dialer(
                      loop,
                      new HostAddresses(() -> List.of(loopback)),
                      stub.getLocalPort(),
                      null,
                      warmUp)
                  .start(null));
      warmUp.done.completeOnTimeout(false, 2, TimeUnit.SECONDS).join();
    } catch (IOException unavailable) {
      LoggerFactory.getLogger(LoopbackWarmUp.class).debug("the run starts cold", unavailable);
    }
  }

  @Override
  public void connected(Connection connection) {
    connection.write(new byte[1], 0, 1);
    connection.flush();
    connection.close();
    done.complete(true);
  }

  @Override
  public void failed(IOException cause) {
    done.complete(false);
  }
}
