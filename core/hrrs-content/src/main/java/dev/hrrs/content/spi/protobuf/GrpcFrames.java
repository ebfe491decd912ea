package dev.hrrs.content.spi.protobuf;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNullElse;

import dev.hrrs.api.Headers;
import dev.hrrs.api.Payload;
import dev.hrrs.api.spi.HttpSyntax;
import dev.hrrs.content.spi.coding.ContentCodings;
import dev.hrrs.content.spi.coding.LenientBase64;
import dev.hrrs.content.spi.coding.OpaqueBodyException;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;

/** The length-prefixed messages of gRPC, gRPC-Web and Connect. */
public final class GrpcFrames {
  private static final int HEAD_BYTES = 5;
  private static final int COMPRESSED = 1;

  /** A frame with its compression taken off. Trailers, and messages in JSON, are text. */
  @SuppressWarnings("ArrayRecordComponent") // Frames are never compared.
  public record Frame(int flags, byte[] content, boolean text) {}

  private GrpcFrames() {}

  public static boolean isProtobuf(String mediaType) {
    return isFramed(mediaType)
        || mediaType.equals("application/proto")
        || (mediaType.contains("protobuf") && !mediaType.contains("json"));
  }

  public static boolean isFramed(String mediaType) {
    return mediaType.startsWith("application/grpc") || mediaType.startsWith("application/connect+");
  }

  /** A body that is {@code cut} may end inside a frame, which is left out. */
  public static List<Frame> read(Headers headers, byte[] body, boolean cut, long maxBytes)
      throws OpaqueBodyException {
    String mediaType = HttpSyntax.mediaType(headers.first("Content-Type"));
    ByteBuffer bytes = ByteBuffer.wrap(isBase64(headers) ? decodeText(body) : body);
    List<Frame> frames = new ArrayList<>();
    long left = maxBytes;
    while (bytes.remaining() >= HEAD_BYTES
        && Integer.toUnsignedLong(bytes.getInt(bytes.position() + 1))
            <= bytes.remaining() - HEAD_BYTES) {
      int flags = bytes.get() & 0xff;
      byte[] content = new byte[bytes.getInt()];
      bytes.get(content);
      if ((flags & COMPRESSED) != 0) {
        String coding =
            requireNonNullElse(
                headers.first("grpc-encoding"),
                requireNonNullElse(headers.first("connect-content-encoding"), "gzip"));
        content =
            ContentCodings.decode(
                Headers.of("Content-Encoding", coding), Payload.adopt(content), left);
        left -= content.length;
      }
      frames.add(
          new Frame(
              flags & ~COMPRESSED, content, flags > COMPRESSED || mediaType.endsWith("+json")));
    }
    if (bytes.hasRemaining() && !cut) {
      throw new OpaqueBodyException(OpaqueBodyException.MALFORMED);
    }
    return frames;
  }

  /** Each frame says for itself whether it is compressed, and these are not. */
  public static byte[] write(Headers headers, List<Frame> frames) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    for (Frame frame : frames) {
      out.writeBytes(
          ByteBuffer.allocate(HEAD_BYTES)
              .put((byte) frame.flags())
              .putInt(frame.content().length)
              .array());
      out.writeBytes(frame.content());
    }
    return isBase64(headers) ? Base64.getEncoder().encode(out.toByteArray()) : out.toByteArray();
  }

  private static boolean isBase64(Headers headers) {
    return HttpSyntax.mediaType(headers.first("Content-Type")).contains("web-text");
  }

  /** Each frame may have padding of its own. */
  private static byte[] decodeText(byte[] body) throws OpaqueBodyException {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    for (String piece : new String(body, ISO_8859_1).split("=+", 0)) {
      byte[] bytes = LenientBase64.decode(piece);
      if (bytes == null) {
        throw new OpaqueBodyException(OpaqueBodyException.MALFORMED);
      }
      out.writeBytes(bytes);
    }
    return out.toByteArray();
  }
}
