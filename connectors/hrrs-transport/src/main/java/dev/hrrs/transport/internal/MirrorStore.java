package dev.hrrs.transport.internal;

import dev.hrrs.api.HttpRequestRecordReader;
import dev.hrrs.api.HttpRequestRecordWriter;
import dev.hrrs.api.ReadOptions;
import dev.hrrs.api.RecordStore;
import dev.hrrs.http.internal.Listener;
import dev.hrrs.records.internal.Location;
import java.io.IOException;
import java.net.URI;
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
    Listener listener = new Listener(Listener.address("mirror://", authority), null, "hrrs-mirror");
    Mirror mirror = new Mirror("mirror://" + authority, options);
    listener.start(mirror::serve);
    return mirror.inbox.closing(listener);
  }

  @Override
  public HttpRequestRecordWriter openWriter(URI location, Map<String, String> settings)
      throws IOException {
    throw new IOException("mirror:// can only be read; to send requests, use replay --target");
  }
}
