package dev.hrrs.transport.internal;

import dev.hrrs.api.HttpRequestRecordReader;
import dev.hrrs.api.HttpRequestRecordWriter;
import dev.hrrs.api.ReadOptions;
import dev.hrrs.api.RecordStore;
import dev.hrrs.net.spi.TcpListener;
import dev.hrrs.streams.spi.Location;
import java.io.IOException;
import java.net.URI;
import java.time.Duration;
import java.util.Map;

/** {@code mirror://HOST:PORT}: takes the copies of requests that nginx or Envoy send. */
public final class MirrorStore implements RecordStore {
  /** For {@link java.util.ServiceLoader}. */
  public MirrorStore() {}

  @Override
  public String scheme() {
    return "mirror";
  }

  @Override
  public HttpRequestRecordReader openReader(URI location, ReadOptions options) throws IOException {
    new Location.Store(location).parameters();
    String authority = TcpStore.authority(location);
    TcpListener listener =
        TcpStore.listen(TcpListener.address("mirror://", authority), "hrrs-mirror", options);
    MirrorServer mirror = new MirrorServer("mirror://" + authority, options);
    listener.start(mirror::serve);
    return mirror.queue.closing(() -> TcpStore.close(listener, Duration.ZERO, options));
  }

  @Override
  public HttpRequestRecordWriter openWriter(URI location, Map<String, String> settings)
      throws IOException {
    throw new IOException("mirror:// can only be read; to send requests, use replay --target");
  }
}
