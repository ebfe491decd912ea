package dev.hrrs.servlet.internal.capture;

import dev.hrrs.recorder.spi.BodyCopy;
import jakarta.servlet.ServletOutputStream;
import jakarta.servlet.http.HttpServletResponse;
import jakarta.servlet.http.HttpServletResponseWrapper;
import java.io.IOException;
import java.io.PrintWriter;
import org.jspecify.annotations.Nullable;

/** Notes what the application does to its response. Every call reaches the container first. */
final class CapturingResponse extends HttpServletResponseWrapper {
  private final ResponseCopy copy;
  private @Nullable TeeOutputStream stream;
  private @Nullable TeePrintWriter writer;

  CapturingResponse(HttpServletResponse response, ResponseCopy copy) {
    super(response);
    this.copy = copy;
  }

  @Override
  public ServletOutputStream getOutputStream() throws IOException {
    ServletOutputStream target = super.getOutputStream();
    BodyCopy body = copy.body();
    if (body == null) {
      return target;
    }
    if (stream == null || !stream.wraps(target)) {
      stream = new TeeOutputStream(target, body, copy, this);
    }
    return stream;
  }

  @Override
  public PrintWriter getWriter() throws IOException {
    PrintWriter target = super.getWriter();
    BodyCopy body = copy.body();
    if (body == null) {
      return target;
    }
    if (writer == null || !writer.wraps(target)) {
      writer = new TeePrintWriter(target, body, copy, this);
    }
    return writer;
  }

  @Override
  public void reset() {
    super.reset();
    copy.markReset();
    // The same writer may come back with another charset.
    writer = null;
  }

  @Override
  public void resetBuffer() {
    super.resetBuffer();
    copy.markBufferReset();
  }

  @Override
  public void sendError(int status) throws IOException {
    super.sendError(status);
    errorSent(status);
  }

  @Override
  public void sendError(int status, String message) throws IOException {
    super.sendError(status, message);
    errorSent(status);
  }

  /** Containers also take 102 and 103 here, as a request to send an interim response. */
  private void errorSent(int status) {
    if (status >= 200 && !copy.isIncluding()) {
      copy.markError(false);
      writer = null;
    }
  }

  @Override
  public void sendRedirect(String location) throws IOException {
    super.sendRedirect(location);
    redirected(true);
  }

  // Since Servlet 6 {
  @Override
  public void sendRedirect(String location, int status) throws IOException {
    super.sendRedirect(location, status);
    redirected(true);
  }

  @Override
  public void sendRedirect(String location, boolean clearBuffer) throws IOException {
    super.sendRedirect(location, clearBuffer);
    redirected(clearBuffer);
  }

  @Override
  public void sendRedirect(String location, int status, boolean clearBuffer) throws IOException {
    super.sendRedirect(location, status, clearBuffer);
    redirected(clearBuffer);
  }

  // }

  private void redirected(boolean cleared) {
    // In an include, Undertow still clears the buffer, where the others do nothing at all.
    if (cleared
        && (!copy.isIncluding() || ContainerKind.of(getResponse()) == ContainerKind.UNDERTOW)) {
      copy.markBufferReset();
    }
    if (!copy.isIncluding()) {
      copy.markEnd();
    }
  }

  @Override
  public void setHeader(String name, String value) {
    super.setHeader(name, value);
    headerSet(name, value);
  }

  @Override
  public void addHeader(String name, String value) {
    super.addHeader(name, value);
    headerSet(name, value);
  }

  @Override
  public void setIntHeader(String name, int value) {
    super.setIntHeader(name, value);
    headerSet(name, Integer.toString(value));
  }

  @Override
  public void addIntHeader(String name, int value) {
    super.addIntHeader(name, value);
    headerSet(name, Integer.toString(value));
  }

  private void headerSet(String name, String value) {
    if (!isCommitted() && !copy.isIncluding()) {
      copy.markHeader(name, value);
    }
  }

  @Override
  public void setContentLength(int length) {
    lengthSet(length);
    super.setContentLength(length);
  }

  @Override
  public void setContentLengthLong(long length) {
    lengthSet(length);
    super.setContentLengthLong(length);
  }

  /** Called first, since a length that has been reached commits the response. */
  private void lengthSet(long length) {
    if (!isCommitted() && !copy.isIncluding()) {
      copy.markLength(length);
    }
  }
}
