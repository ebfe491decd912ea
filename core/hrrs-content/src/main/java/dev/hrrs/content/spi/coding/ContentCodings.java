package dev.hrrs.content.spi.coding;

import dev.hrrs.api.Headers;
import dev.hrrs.api.Payload;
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

  public static byte[] decode(Headers headers, Payload payload, long maxBytes)
      throws OpaqueBodyException {
    int limit = (int) Math.min(maxBytes, HEAP_SHARE);
    if (payload.size() > limit) {
      throw new OpaqueBodyException(OpaqueBodyException.TOO_LARGE);
    }
    byte[] bytes = payload.bytes();
    List<String> codings = codings(headers);
    for (int i = codings.size() - 1; i >= 0 && bytes.length > 0; i--) {
      ByteArrayOutputStream plain = new ByteArrayOutputStream();
      decode(codings.get(i), bytes, limit, plain);
      bytes = plain.toByteArray();
    }
    return bytes;
  }

  /** As much of the body as can be decoded, for one that may be cut or very large. */
  public static byte[] decodeStart(Headers headers, Payload payload, long maxBytes) {
    int limit = (int) Math.min(maxBytes, HEAP_SHARE);
    byte[] bytes = payload.bytes();
    List<String> codings = codings(headers);
    for (int i = codings.size() - 1; i >= 0 && bytes.length > 0; i--) {
      ByteArrayOutputStream plain = new ByteArrayOutputStream();
      try {
        decode(codings.get(i), bytes, limit, plain);
      } catch (OpaqueBodyException restIsUnreadable) {
        // What came before that point is the answer.
      }
      bytes = plain.toByteArray();
    }
    return bytes.length > limit ? Arrays.copyOf(bytes, limit) : bytes;
  }

  private static void decode(String coding, byte[] bytes, int limit, ByteArrayOutputStream plain)
      throws OpaqueBodyException {
    Inflater inflater = coding.equals("deflate") ? new Inflater(!hasZlibWrapper(bytes)) : null;
    InputStream source = new ByteArrayInputStream(bytes);
    try (InputStream in =
        inflater == null ? decoder(coding, source) : new InflaterInputStream(source, inflater)) {
      byte[] buffer = new byte[4096];
      for (int count; (count = in.read(buffer)) >= 0; ) {
        plain.write(buffer, 0, count);
        if (plain.size() > limit) {
          throw new OpaqueBodyException(OpaqueBodyException.TOO_LARGE);
        }
      }
      // Bytes after the end of the stream would be carried along unseen. The decoders of Brotli
      // and Zstandard refuse them.
      if (inflater != null
          ? inflater.getBytesRead() != bytes.length
          : isGzip(coding) && sizeInGzipTrailer(bytes) != plain.size()) {
        throw new OpaqueBodyException(OpaqueBodyException.MALFORMED);
      }
    } catch (IOException | RuntimeException damaged) {
      throw new OpaqueBodyException(OpaqueBodyException.MALFORMED);
    } finally {
      if (inflater != null) {
        inflater.end();
      }
    }
  }

  private static InputStream decoder(String coding, InputStream source)
      throws IOException, OpaqueBodyException {
    try {
      return switch (coding) {
        case "gzip", "x-gzip" -> new GZIPInputStream(source, 4096);
        case "br" -> Brotli.decoder(source);
        case "zstd" -> Zstandard.decoder(source);
        default -> throw new OpaqueBodyException(OpaqueBodyException.UNKNOWN_CODING);
      };
    } catch (LinkageError libraryIsMissing) {
      throw new OpaqueBodyException(OpaqueBodyException.UNKNOWN_CODING);
    }
  }

  /** Some servers send deflate without the zlib wrapper that HTTP asks for. */
  private static boolean hasZlibWrapper(byte[] bytes) {
    return bytes.length > 1
        && (bytes[0] & 0x0f) == 8
        && ((bytes[0] & 0xff) << 8 | (bytes[1] & 0xff)) % 31 == 0;
  }

  private static int sizeInGzipTrailer(byte[] bytes) {
    return ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN).getInt(bytes.length - 4);
  }

  /** Only for headers whose codings {@link #decode} knows. */
  public static Payload encode(Headers headers, byte[] plain) {
    byte[] bytes = plain;
    for (String coding : codings(headers)) {
      bytes =
          switch (coding) {
            case "br" -> Brotli.encode(bytes);
            case "zstd" -> Zstandard.encode(bytes);
            default -> deflate(bytes, isGzip(coding));
          };
    }
    return Payload.adopt(bytes);
  }

  private static byte[] deflate(byte[] plain, boolean gzip) {
    ByteArrayOutputStream coded = new ByteArrayOutputStream();
    try (OutputStream out = gzip ? new GZIPOutputStream(coded) : new DeflaterOutputStream(coded)) {
      out.write(plain);
    } catch (IOException impossible) {
      throw new UncheckedIOException(impossible);
    }
    return coded.toByteArray();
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

  /** Keeps a {@code Content-Length} true to a body that has changed. */
  public static Headers withLengthOf(Payload payload, Headers headers) {
    return headers.first("Content-Length") == null
        ? headers
        : headers.with("Content-Length", Integer.toString(payload.size()));
  }
}
