package dev.hrrs.servlet.internal.capture;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.hrrs.recorder.spi.BodyCopy;
import jakarta.servlet.ServletOutputStream;
import jakarta.servlet.ServletResponse;
import jakarta.servlet.WriteListener;
import java.io.IOException;
import java.nio.ByteBuffer;

/** Passes each write straight on, and copies it once the container has taken it. */
final class TeeOutputStream extends ServletOutputStream {
  private final ServletOutputStream target;
  private final BodyCopy copy;
  private final ResponseCopy response;
  private final ServletResponse servletResponse;

  TeeOutputStream(
      ServletOutputStream target,
      BodyCopy copy,
      ResponseCopy response,
      ServletResponse servletResponse) {
    this.target = target;
    this.copy = copy;
    this.response = response;
    this.servletResponse = servletResponse;
  }

  boolean wraps(ServletOutputStream stream) {
    return target.equals(stream);
  }

  @Override
  public void write(int value) throws IOException {
    target.write(value);
    copy.append(value);
  }

  @Override
  public void write(byte[] bytes, int offset, int length) throws IOException {
    try {
      target.write(bytes, offset, length);
    } catch (IOException clientHasGone) {
      response.markBroken();
      throw clientHasGone;
    }
    copy.append(bytes, offset, length);
  }

  // Since Servlet 6 {
  @Override
  public void write(ByteBuffer bytes) throws IOException {
    ByteBuffer view = bytes.duplicate();
    target.write(bytes);
    copy.append(view, view.position(), view.remaining());
  }

  // }

  @Override
  public void print(String text) throws IOException {
    target.print(text);
    // The specification's stream prints ISO-8859-1; Jetty's prints the response's charset.
    boolean jetty = ContainerKind.of(target) == ContainerKind.JETTY;
    copy.append(
        String.valueOf(text)
            .getBytes(
                TextCopy.charset(
                    jetty ? servletResponse.getCharacterEncoding() : null, ISO_8859_1)));
  }

  @Override
  public boolean isReady() {
    return target.isReady();
  }

  @Override
  public void setWriteListener(WriteListener listener) {
    target.setWriteListener(listener);
  }

  @Override
  public void flush() throws IOException {
    if (!response.isClosing()) {
      target.flush();
    }
  }

  @Override
  public void close() throws IOException {
    target.close();
    copy.seal();
  }
}
