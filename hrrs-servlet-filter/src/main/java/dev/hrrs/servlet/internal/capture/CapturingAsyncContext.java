package dev.hrrs.servlet.internal.capture;

import dev.hrrs.recorder.spi.CallScope;
import jakarta.servlet.AsyncContext;
import jakarta.servlet.AsyncEvent;
import jakarta.servlet.AsyncListener;
import jakarta.servlet.ServletContext;
import jakarta.servlet.ServletException;
import jakarta.servlet.ServletRequest;
import jakarta.servlet.ServletResponse;
import java.io.IOException;

/**
 * Hands out our wrappers where the container would hand out its own objects. Passing the wrappers
 * to {@code startAsync} instead would change where {@code dispatch()} goes.
 */
final class CapturingAsyncContext implements AsyncContext {
  private final AsyncContext context;
  private final DispatchTracker exchange;

  CapturingAsyncContext(AsyncContext context, DispatchTracker exchange) {
    this.context = context;
    this.exchange = exchange;
  }

  boolean wraps(AsyncContext other) {
    return context.equals(other);
  }

  @Override
  public ServletRequest getRequest() {
    return exchange.wrap(context.getRequest());
  }

  @Override
  public ServletResponse getResponse() {
    return exchange.wrap(context.getResponse());
  }

  /** To the application, our wrappers around the container's objects are the originals. */
  @Override
  public boolean hasOriginalRequestAndResponse() {
    return context.hasOriginalRequestAndResponse() || exchange.startedOnOriginals();
  }

  @Override
  public void dispatch() {
    beforeDispatch();
    context.dispatch();
  }

  @Override
  public void dispatch(String path) {
    beforeDispatch();
    context.dispatch(path);
  }

  @Override
  public void dispatch(ServletContext servletContext, String path) {
    beforeDispatch();
    context.dispatch(servletContext, path);
  }

  private void beforeDispatch() {
    exchange.asyncHandled(context.hasOriginalRequestAndResponse());
  }

  @Override
  public void complete() {
    exchange.asyncHandled(false);
    context.complete();
  }

  @Override
  public void start(Runnable task) {
    context.start(CallScope.carriedBy(task));
  }

  @Override
  public void addListener(AsyncListener listener) {
    context.addListener(new Relay(listener));
  }

  @Override
  public void addListener(
      AsyncListener listener, ServletRequest request, ServletResponse response) {
    context.addListener(new Relay(listener), request, response);
  }

  @Override
  public <T extends AsyncListener> T createListener(Class<T> type) throws ServletException {
    return context.createListener(type);
  }

  @Override
  public void setTimeout(long millis) {
    context.setTimeout(millis);
  }

  @Override
  public long getTimeout() {
    return context.getTimeout();
  }

  /** A listener may answer a timeout through its event, so the event must lead to our wrappers. */
  private final class Relay implements AsyncListener {
    private final AsyncListener listener;

    Relay(AsyncListener listener) {
      this.listener = listener;
    }

    private AsyncEvent wrap(AsyncEvent event) {
      ServletRequest request = event.getSuppliedRequest();
      ServletResponse response = event.getSuppliedResponse();
      return new AsyncEvent(
          exchange.asyncContextFor(event.getAsyncContext()),
          request == null ? null : exchange.wrap(request),
          response == null ? null : exchange.wrap(response),
          event.getThrowable());
    }

    @Override
    public void onComplete(AsyncEvent event) throws IOException {
      listener.onComplete(wrap(event));
    }

    @Override
    public void onTimeout(AsyncEvent event) throws IOException {
      listener.onTimeout(wrap(event));
    }

    @Override
    public void onError(AsyncEvent event) throws IOException {
      listener.onError(wrap(event));
    }

    @Override
    public void onStartAsync(AsyncEvent event) throws IOException {
      listener.onStartAsync(wrap(event));
    }
  }
}
