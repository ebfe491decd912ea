package dev.hrrs.servlet.internal.capture;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.hrrs.recorder.spi.BodyCopy;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetEncoder;
import java.nio.charset.CodingErrorAction;
import org.jspecify.annotations.Nullable;

/** Turns text that passes through a reader or a writer back into the bytes on the wire. */
final class TextCopy {
  private final BodyCopy body;
  private final Charset charset;
  private String heldSurrogate = "";
  private @Nullable CharsetEncoder stateful;

  TextCopy(BodyCopy body, Charset charset) {
    this.body = body;
    this.charset = charset;
    // Others may start with a mark or shift between states, which must not happen at each write.
    if (!charset.equals(UTF_8) && !charset.equals(ISO_8859_1) && charset.canEncode()) {
      stateful =
          charset
              .newEncoder()
              .onMalformedInput(CodingErrorAction.REPLACE)
              .onUnmappableCharacter(CodingErrorAction.REPLACE);
    }
  }

  static Charset charset(@Nullable String name, Charset fallback) {
    try {
      Charset charset = name == null ? fallback : Charset.forName(name);
      return charset.canEncode() ? charset : fallback;
    } catch (IllegalArgumentException unknown) {
      return fallback;
    }
  }

  synchronized void append(String more) {
    String text = heldSurrogate.isEmpty() ? more : heldSurrogate + more;
    int end =
        !text.isEmpty() && Character.isHighSurrogate(text.charAt(text.length() - 1))
            ? text.length() - 1
            : text.length();
    heldSurrogate = text.substring(end);
    // In slices, so that a huge string is not doubled in memory just to be cut.
    for (int from = 0; from < end; ) {
      int to = Math.min(end, from + 8192);
      to += to < end && Character.isHighSurrogate(text.charAt(to - 1)) ? 1 : 0;
      encode(text.substring(from, to));
      from = to;
    }
  }

  private void encode(String text) {
    if (stateful == null) {
      body.append(text.getBytes(charset));
      return;
    }
    ByteBuffer bytes =
        ByteBuffer.allocate(
            8 + (int) Math.ceil(text.length() * (double) stateful.maxBytesPerChar()));
    stateful.encode(CharBuffer.wrap(text), bytes, false);
    body.append(bytes, 0, bytes.position());
  }
}
