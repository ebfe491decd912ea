package dev.hrrs.servlet.internal.capture;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.hrrs.recorder.spi.BodyCopy;
import jakarta.servlet.ServletResponse;
import java.io.PrintWriter;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Passes text straight to the container's writer, with no buffer, and copies it. */
final class TeePrintWriter extends PrintWriter {
  private final PrintWriter target;
  private final BodyCopy body;
  private final ResponseCopy state;
  private final TextCopy copy;
  private final @Nullable Locale formatLocale;

  TeePrintWriter(PrintWriter target, BodyCopy body, ResponseCopy state, ServletResponse response) {
    super(target);
    this.state = state;
    this.target = target;
    this.body = body;
    this.copy = new TextCopy(body, TextCopy.charset(response.getCharacterEncoding(), ISO_8859_1));
    // Jetty's writer formats in the response's locale; the JDK's in the default one.
    this.formatLocale =
        ContainerKind.of(target) == ContainerKind.JETTY ? response.getLocale() : null;
  }

  boolean wraps(PrintWriter writer) {
    return target.equals(writer);
  }

  @Override
  public void write(int c) {
    target.write(c);
    copy.append(String.valueOf((char) c));
  }

  @Override
  public void write(char[] text, int offset, int length) {
    target.write(text, offset, length);
    copy.append(new String(text, offset, length));
  }

  @Override
  public void write(String text, int offset, int length) {
    target.write(text, offset, length);
    copy.append(text.substring(offset, offset + length));
  }

  @Override
  public void println() {
    target.println();
    // Undertow ends a line as HTTP does, whatever the platform's way is.
    copy.append(
        ContainerKind.of(target) == ContainerKind.UNDERTOW ? "\r\n" : System.lineSeparator());
  }

  @Override
  @SuppressWarnings("AnnotateFormatMethod") // The annotation would add a dependency.
  public PrintWriter format(String format, Object... arguments) {
    return format(formatLocale == null ? Locale.getDefault() : formatLocale, format, arguments);
  }

  @Override
  public void flush() {
    if (!state.isClosing()) {
      target.flush();
    }
  }

  /** The JDK's would flush, which not every container's does. */
  @Override
  public boolean checkError() {
    return target.checkError();
  }

  /** Leaves this writer usable, since what a closed one does is for the container to say. */
  @Override
  public void close() {
    target.close();
    body.seal();
  }
}
