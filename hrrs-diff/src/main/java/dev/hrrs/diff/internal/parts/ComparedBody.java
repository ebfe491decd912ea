package dev.hrrs.diff.internal.parts;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.hrrs.api.Headers;
import dev.hrrs.api.Payload;
import dev.hrrs.content.spi.coding.BodyKind;
import dev.hrrs.content.spi.coding.BodyText;
import dev.hrrs.content.spi.tree.EventStreams;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A message's body without its coding, and without what names the instance that sent it. */
public final class ComparedBody {

  private final byte[] bytes;
  private final Headers headers;
  private final boolean cut;
  private final boolean decoded;
  private final long missingBytes;
  private final Function<ComparedBody, @Nullable Part> structure;
  private @Nullable Part parts;
  private boolean tooLarge;

  ComparedBody(
      byte[] bytes,
      Headers headers,
      Payload payload,
      boolean decoded,
      Function<ComparedBody, @Nullable Part> structure) {
    this.bytes = bytes;
    this.headers = headers;
    this.cut = !payload.isComplete();
    this.missingBytes = payload.missingBytes();
    this.decoded = decoded;
    this.structure = structure;
  }

  byte[] bytes() {
    return bytes;
  }

  Headers headers() {
    return headers;
  }

  public int size() {
    return bytes.length;
  }

  public boolean isCut() {
    return cut;
  }

  /** 0 if that is not known. */
  public long missingBytes() {
    return missingBytes;
  }

  public boolean isEventStream() {
    return EventStreams.isEventStream(headers.first("Content-Type"));
  }

  public BodyKind kind() {
    return BodyKind.of(headers.first("Content-Type"));
  }

  /** Whether nothing of it is known. */
  public boolean isUnknown() {
    return cut && bytes.length == 0 && !isEventStream();
  }

  /** Whether they are equal as far as both go, so that neither needs to be read. */
  public boolean agreesWith(ComparedBody other) {
    int common = Math.min(bytes.length, other.bytes.length);
    boolean shorterIsCut = bytes.length < other.bytes.length ? cut : other.cut;
    return (bytes.length == other.bytes.length || (shorterIsCut && !isEventStream()))
        && Arrays.equals(bytes, 0, common, other.bytes, 0, common);
  }

  /** Null if it has no structure that can be read, or is too large for that. */
  public @Nullable Part structure() {
    if (parts == null && !tooLarge && decoded && (bytes.length > 0 || isEventStream())) {
      try {
        parts = structure.apply(this);
      } catch (TooLargeException exceeded) {
        tooLarge = true;
      }
    }
    return parts;
  }

  /** Known once {@link #structure} was asked for. */
  public boolean isTooLarge() {
    return tooLarge;
  }

  /** Frees the memory of its structure. */
  public void forgetStructure() {
    parts = null;
  }

  /** Null if it is not text, or has too many lines. */
  public @Nullable Part lines() {
    String text = text();
    try {
      return text == null ? null : TextParts.lines(text, cut);
    } catch (TooLargeException exceeded) {
      return null;
    }
  }

  @Nullable String text() {
    String type = headers.first("Content-Type");
    // A cut may fall inside a character.
    int end = bytes.length;
    for (boolean inside = cut;
        inside && end > Math.max(0, bytes.length - 4) && bytes[end - 1] < 0; ) {
      inside = (bytes[--end] & 0xc0) == 0x80;
    }
    BodyText text = BodyText.decode(end == bytes.length ? bytes : Arrays.copyOf(bytes, end), type);
    return !decoded
            || text.isBinary()
            || (BodyKind.of(type) == BodyKind.OPAQUE && !text.charset().equals(UTF_8))
        ? null
        : text.text();
  }

  public Part digest() {
    return bytes.length == 0
        ? Part.leaf(Part.NOTHING, "", "no body")
        : Part.leaf(Part.BYTES, "", bytes.length + " bytes, digest " + sha256());
  }

  private String sha256() {
    try {
      return HexFormat.of().formatHex(MessageDigest.getInstance("SHA-256").digest(bytes), 0, 16);
    } catch (NoSuchAlgorithmException impossible) {
      throw new IllegalStateException(impossible);
    }
  }
}
