package dev.hrrs.servlet;

import static java.nio.charset.StandardCharsets.UTF_8;

import jakarta.servlet.AsyncContext;
import jakarta.servlet.AsyncEvent;
import jakarta.servlet.AsyncListener;
import jakarta.servlet.DispatcherType;
import jakarta.servlet.ReadListener;
import jakarta.servlet.ServletInputStream;
import jakarta.servlet.ServletOutputStream;
import jakarta.servlet.WriteListener;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;

/** The asynchronous half of {@link ProbeServlet}. */
final class AsyncProbes {
  private AsyncProbes() {}

  static void serve(String path, HttpServletRequest request, HttpServletResponse response)
      throws IOException {
    if (request.getDispatcherType() == DispatcherType.ASYNC
        && (!path.equals("/async-twice") || request.getAttribute("second") != null)) {
      response
          .getWriter()
          .print(
              "dispatched "
                  + request.getRequestURI()
                  + " "
                  + new String(request.getInputStream().readAllBytes(), UTF_8));
      return;
    }
    if (request.getDispatcherType() == DispatcherType.ASYNC) {
      request.setAttribute("second", true);
    }
    boolean atOnce = "at-once".equals(request.getQueryString());
    AsyncContext context =
        atOnce || "args".equals(request.getQueryString())
            ? request.startAsync(request, response)
            : request.startAsync();
    switch (path) {
      case "/async" ->
          context.start(
              () -> {
                try {
                  String body =
                      new String(context.getRequest().getInputStream().readAllBytes(), UTF_8);
                  context
                      .getResponse()
                      .getWriter()
                      .print(
                          body
                              + " "
                              + context.hasOriginalRequestAndResponse()
                              + " "
                              + context.getRequest().equals(request)
                              + " "
                              + context.equals(request.getAsyncContext()));
                  context.complete();
                } catch (IOException failure) {
                  throw new UncheckedIOException(failure);
                }
              });
      case "/async-dispatch", "/async-twice" -> {
        if (atOnce) {
          // As Spring does for a ready result. Tomcat then asks the context about its request.
          context.dispatch();
        } else {
          context.start(context::dispatch);
        }
      }
      case "/async-listeners" ->
          echoWithoutBlocking(context, request.getInputStream(), response.getOutputStream());
      case "/async-timeout" -> context.setTimeout(50);
      case "/async-timeout-answered" -> {
        context.setTimeout(50);
        context.addListener(new TimeoutAnswer());
      }
      default -> throw new IllegalArgumentException(path);
    }
  }

  private static void echoWithoutBlocking(
      AsyncContext context, ServletInputStream in, ServletOutputStream out) {
    ByteArrayOutputStream body = new ByteArrayOutputStream();
    in.setReadListener(
        new ReadListener() {
          @Override
          public void onDataAvailable() throws IOException {
            byte[] buffer = new byte[1000];
            for (int count; in.isReady() && !in.isFinished() && (count = in.read(buffer)) >= 0; ) {
              body.write(buffer, 0, count);
            }
          }

          @Override
          public void onAllDataRead() {
            ByteArrayInputStream echo = new ByteArrayInputStream(body.toByteArray());
            out.setWriteListener(
                new WriteListener() {
                  @Override
                  public void onWritePossible() throws IOException {
                    while (out.isReady()) {
                      if (echo.available() == 0) {
                        context.complete();
                        return;
                      }
                      out.write(echo.readNBytes(3000));
                    }
                  }

                  @Override
                  public void onError(Throwable failure) {
                    context.complete();
                  }
                });
          }

          @Override
          public void onError(Throwable failure) {
            context.complete();
          }
        });
  }

  private static final class TimeoutAnswer implements AsyncListener {
    @Override
    public void onTimeout(AsyncEvent event) throws IOException {
      HttpServletResponse response = (HttpServletResponse) event.getAsyncContext().getResponse();
      response.setStatus(503);
      response.getWriter().print("too slow");
      event.getAsyncContext().complete();
    }

    @Override
    public void onComplete(AsyncEvent event) {}

    @Override
    public void onError(AsyncEvent event) {}

    @Override
    public void onStartAsync(AsyncEvent event) {}
  }
}
