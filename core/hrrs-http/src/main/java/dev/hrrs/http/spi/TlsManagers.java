package dev.hrrs.http.spi;

import java.util.Collections;
import java.util.Map;
import java.util.WeakHashMap;
import javax.net.ssl.KeyManager;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManager;
import org.jspecify.annotations.Nullable;

/**
 * What a context was built from, for the libraries that take managers and no context. Null stands
 * for the JVM's own.
 */
public record TlsManagers(@Nullable KeyManager identity, @Nullable TrustManager trust) {
  private static final Map<SSLContext, TlsManagers> KNOWN =
      Collections.synchronizedMap(new WeakHashMap<>());

  public static void remember(
      SSLContext context, KeyManager @Nullable [] identity, TrustManager @Nullable [] trust) {
    KNOWN.put(
        context,
        new TlsManagers(identity == null ? null : identity[0], trust == null ? null : trust[0]));
  }

  public static TlsManagers of(SSLContext context) {
    TlsManagers managers = KNOWN.get(context);
    if (managers == null) {
      throw new IllegalArgumentException(
          "this protocol needs an SSLContext that dev.hrrs.http.Tls has built");
    }
    return managers;
  }
}
