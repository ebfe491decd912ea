package dev.hrrs.postgresql.internal.wire;

import dev.hrrs.api.Payload;
import dev.hrrs.streams.spi.Location;
import java.net.ProtocolException;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A packet that a connection starts with. Its parameters are {@link Octets}. */
public record Startup(int code, Map<String, String> parameters, Payload packet) {
  public static final int VERSION_3 = 3 << 16;
  public static final int CANCEL = 1234 << 16 | 5678;
  public static final int TLS = CANCEL + 1;
  public static final int GSS = CANCEL + 2;
  static final int LONGEST = 10_000;

  public static Startup parse(Payload packet) throws ProtocolException {
    try {
      PgMessage.Reader fields = new PgMessage.Reader(packet.asByteBuffer());
      int length = fields.i32();
      int code = fields.i32();
      if (length != packet.size() || (code >>> 16 != 3 && (code < CANCEL || code > GSS))) {
        throw new ProtocolException("it is not version 3 of PostgreSQL's protocol");
      }
      Map<String, String> parameters = new LinkedHashMap<>();
      for (String name = code >>> 16 == 3 ? fields.string() : "";
          !name.isEmpty();
          name = fields.string()) {
        parameters.put(name, fields.string());
      }
      return new Startup(code, parameters, packet);
    } catch (IllegalArgumentException malformed) {
      throw new ProtocolException("a PostgreSQL startup packet is malformed");
    }
  }

  public static Startup of(int version, Map<String, String> parameters) {
    PgMessage.Writer fields = PgMessage.of('\0').i32(version);
    parameters.forEach((name, value) -> fields.string(name).string(value));
    return new Startup(version, parameters, untyped(fields.u8(0)));
  }

  /** A request for TLS, or to cancel. */
  public static Payload request(int code, String octets) {
    return untyped(PgMessage.of('\0').i32(code).octets(octets));
  }

  private static Payload untyped(PgMessage.Writer fields) {
    byte[] typed = fields.done().bytes();
    return Payload.adopt(Arrays.copyOfRange(typed, 1, typed.length));
  }

  public boolean isLogin() {
    return code >>> 16 == 3;
  }

  public String user() {
    return parameters.getOrDefault("user", "");
  }

  public String database() {
    return parameters.getOrDefault("database", user());
  }

  /** With a parameter changed, unless the value is null or empty. */
  public Startup with(String name, @Nullable String text) {
    if (text == null || text.isEmpty()) {
      return this;
    }
    Map<String, String> changed = new LinkedHashMap<>(parameters);
    changed.put(name, Octets.ofText(text));
    return of(code, changed);
  }

  /** The database that a URL's path or a record's URI names; empty if none. */
  public static String databaseIn(String path) {
    return Location.percentDecode(path.replaceFirst("^/", ""));
  }
}
