package dev.hrrs.rules.internal.body;

import dev.hrrs.api.Headers;
import dev.hrrs.api.Payload;
import dev.hrrs.rules.BodyLimits;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.zip.DeflaterOutputStream;
import java.util.zip.GZIPInputStream;
import java.util.zip.GZIPOutputStream;
import java.util.zip.Inflater;
import java.util.zip.InflaterInputStream;

/** Takes a body's {@code Content-Encoding} off, and puts it back on. */
public final class ContentCodings {
  /**
   * A body is held as bytes, as text and as its edited copy at once, and must leave room for the
   * rest.
   */
  private static final long HEAP_SHARE = Runtime.getRuntime().maxMemory() / 12;

  private ContentCodings() {}

  public static boolean isCoded(Headers headers) {
    return !codings(headers).isEmpty();
  }

  public static byte[] decode(Headers headers, Payload payload, BodyLimits limits)
      throws OpaqueBodyException {
    int limit = (int) Math.min(limits.maxDecodedBytes(), HEAP_SHARE);
    if (payload.size() > limit) {
      throw new OpaqueBodyException(OpaqueBodyException.TOO_LARGE);
    }
    byte[] bytes = payload.bytes();
    List<String> codings = codings(headers);
    for (int i = codings.size() - 1; i >= 0 && bytes.length > 0; i--) {
      bytes = decode(codings.get(i), bytes, limit);
    }
    return bytes;
  }

  private static byte[] decode(String coding, byte[] bytes, int limit) throws OpaqueBodyException {
    if (!isGzip(coding) && !coding.equals("deflate")) {
      throw new OpaqueBodyException("unknown coding");
    }
    // Some servers send deflate without the zlib wrapper that HTTP asks for.
    boolean wrapped =
        bytes.length > 1
            && (bytes[0] & 0x0f) == 8
            && ((bytes[0] & 0xff) << 8 | (bytes[1] & 0xff)) % 31 == 0;
    Inflater inflater = isGzip(coding) ? null : new Inflater(!wrapped);
    InputStream source = new ByteArrayInputStream(bytes);
    try (InputStream in =
        inflater == null
            ? new GZIPInputStream(source, 4096)
            : new InflaterInputStream(source, inflater)) {
      byte[] plain = in.readNBytes(limit);
      if (in.read() >= 0) {
        throw new OpaqueBodyException(OpaqueBodyException.TOO_LARGE);
      }
      // Bytes after the end of the stream would be carried along unseen.
      boolean whole =
          inflater != null
              ? inflater.getBytesRead() == bytes.length
              : ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN).getInt(bytes.length - 4)
                  == plain.length;
      if (!whole) {
        throw new OpaqueBodyException(OpaqueBodyException.MALFORMED);
      }
      return plain;
    } catch (IOException damaged) {
      throw new OpaqueBodyException(OpaqueBodyException.MALFORMED);
    } finally {
      if (inflater != null) {
        inflater.end();
      }
    }
  }

  /** Only for headers whose codings {@link #decode} knows. */
  public static Payload encode(Headers headers, byte[] plain) {
    byte[] bytes = plain;
    for (String coding : codings(headers)) {
      ByteArrayOutputStream coded = new ByteArrayOutputStream();
      try (OutputStream out =
          isGzip(coding) ? new GZIPOutputStream(coded) : new DeflaterOutputStream(coded)) {
        out.write(bytes);
      } catch (IOException impossible) {
        throw new UncheckedIOException(impossible);
      }
      bytes = coded.toByteArray();
    }
    return Payload.adopt(bytes);
  }

  private static boolean isGzip(String coding) {
    return coding.equals("gzip") || coding.equals("x-gzip");
  }

  private static List<String> codings(Headers headers) {
    if (headers.first("Content-Encoding") == null) {
      return List.of();
    }
    return Arrays.stream(String.join(",", headers.all("Content-Encoding")).split(",", -1))
        .map(coding -> coding.strip().toLowerCase(Locale.ROOT))
        .filter(coding -> !coding.isEmpty() && !coding.equals("identity"))
        .toList();
  }
}
