package dev.hrrs.servlet.internal.capture;

import dev.hrrs.recorder.spi.QueuedRequest;
import jakarta.servlet.AsyncContext;
import jakarta.servlet.AsyncEvent;
import jakarta.servlet.AsyncListener;
import jakarta.servlet.DispatcherType;
import jakarta.servlet.FilterChain;
import jakarta.servlet.ServletException;
import jakarta.servlet.ServletRequest;
import jakarta.servlet.ServletRequestWrapper;
import jakarta.servlet.ServletResponse;
import jakarta.servlet.ServletResponseWrapper;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/** Follows one request through its dispatches, and finishes its capture exactly once. */
public final class DispatchTracker {
  /** Set only where a later dispatch may come without our wrappers. */
  private static final String ATTRIBUTE = DispatchTracker.class.getName();

  /** The recorder's side. None of these throws. */
  public interface Owner {
    /** The request's group, or null if the record is lost for want of one. */
    @Nullable String group(HttpServletRequest request);

    /** Takes the capture over. Returns its ticket if it was queued. */
    @Nullable QueuedRequest finished(ExchangeCopy capture, boolean awaitsErrorPage);

    void failed(Throwable cause);

    /** An error page has taken the capture back from the queue. */
    void resumed();

    /** The request is no longer in flight, whatever became of its record. */
    void left();
  }

  private final ExchangeCopy capture;
  private final HttpServletRequest request;
  private final HttpServletResponse response;
  private final Owner owner;
  private final AtomicBoolean finished = new AtomicBoolean();
  private final AtomicBoolean named = new AtomicBoolean();
  private volatile CapturingRequest requestWrapper;
  private volatile CapturingResponse responseWrapper;
  private volatile @Nullable CapturingAsyncContext asyncWrapper;
  private volatile @Nullable QueuedRequest queued;
  private volatile boolean async;
  private volatile boolean discarded;

  /** The response is in the hands of code that our wrappers do not reach, unless they are told. */
  private volatile boolean outOfSight;

  /** Noted at the start, since a context that has been dispatched refuses to give its request. */
  private volatile boolean startedOnOriginals;

  public DispatchTracker(
      ExchangeCopy capture, HttpServletRequest request, HttpServletResponse response, Owner owner) {
    this.capture = capture;
    this.request = request;
    this.response = response;
    this.owner = owner;
    requestWrapper = new CapturingRequest(request, this, capture.requestBody());
    responseWrapper = new CapturingResponse(response, capture.response());
  }

  /**
   * The exchange that a forward, an include, an async or an error dispatch continues, if it is
   * still open.
   */
  public static @Nullable DispatchTracker resume(HttpServletRequest request) {
    DispatchTracker exchange = find(request);
    if (exchange == null || !exchange.finished.get()) {
      return exchange;
    }
    QueuedRequest ticket = exchange.queued;
    if (ticket == null
        || request.getDispatcherType() != DispatcherType.ERROR
        || ticket.claim() == null) {
      return null;
    }
    exchange.owner.resumed();
    exchange.finished.set(false);
    return exchange;
  }

  /** Sees to it that this request is not recorded. */
  public static void discard(ServletRequest request) {
    DispatchTracker exchange = find(request);
    if (exchange != null) {
      exchange.discarded = true;
    }
  }

  private static @Nullable DispatchTracker find(ServletRequest request) {
    for (ServletRequest layer = request;
        layer instanceof ServletRequestWrapper wrapper;
        layer = wrapper.getRequest()) {
      if (layer instanceof CapturingRequest ours) {
        return ours.exchange();
      }
    }
    return request.getAttribute(ATTRIBUTE) instanceof DispatchTracker exchange ? exchange : null;
  }

  public void dispatch(
      HttpServletRequest dispatched, HttpServletResponse dispatchedResponse, FilterChain chain)
      throws IOException, ServletException {
    DispatcherType type = dispatched.getDispatcherType();
    if (type == DispatcherType.INCLUDE) {
      include(dispatched, dispatchedResponse, chain);
      return;
    }
    switch (type) {
      case REQUEST -> capture.requestBody().takeParsed(request, false, false);
      case ERROR -> capture.response().markErrorPage(response.isCommitted());
      case FORWARD -> capture.response().markBufferReset();
      default -> {}
    }
    if (type != DispatcherType.REQUEST) {
      capture.requestBody().markDispatch(dispatched);
    }
    outOfSight &= type == DispatcherType.FORWARD;
    boolean threw = true;
    try {
      chain.doFilter(wrap(dispatched), wrap(dispatchedResponse));
      threw = false;
    } finally {
      if (type != DispatcherType.FORWARD) {
        leave(type, threw);
      } else if (!threw && !async && !isUnderLaterWrapper(dispatchedResponse)) {
        capture.response().markForwarded();
      }
    }
  }

  /**
   * Such a wrapper may take the container's close for itself, and write what it held back later.
   */
  private static boolean isUnderLaterWrapper(ServletResponse dispatched) {
    ServletResponse layer = dispatched;
    while (layer instanceof ServletResponseWrapper wrapper
        && ContainerKind.of(layer) != ContainerKind.OTHER) {
      layer = wrapper.getResponse();
    }
    return layer instanceof ServletResponseWrapper wrapper
        && wrapper.isWrapperFor(CapturingResponse.class);
  }

  private void include(HttpServletRequest included, HttpServletResponse into, FilterChain chain)
      throws IOException, ServletException {
    boolean nested = capture.response().markIncluding(true);
    try {
      chain.doFilter(included, into);
    } finally {
      capture.response().markIncluding(nested);
    }
  }

  private void leave(DispatcherType type, boolean threw) {
    try {
      if (threw && response.isCommitted()) {
        capture.response().markBroken();
      } else if (threw) {
        capture.response().markError(true);
      }
      // Jetty calls an upgraded request asynchronous, but it has no context and never completes.
      if (!async
          && request.isAsyncStarted()
          && response.getStatus() != HttpServletResponse.SC_SWITCHING_PROTOCOLS) {
        // Started on the container's own request, so what follows is written past our wrappers.
        awaitCompletion(request.getAsyncContext());
        outOfSight = true;
      }
      name();
      if (!async) {
        finish(type == DispatcherType.REQUEST && capture.response().awaitsErrorPage());
      }
    } catch (Throwable failure) {
      abandon(failure);
    }
  }

  private void name() {
    if (!discarded && named.compareAndSet(false, true)) {
      String group = owner.group(request);
      if (group == null) {
        discarded = true;
      } else {
        capture.group(group);
      }
    }
  }

  private void finish(boolean awaitsErrorPage) {
    if (finished.get()) {
      return;
    }
    if (outOfSight) {
      capture.response().markBroken();
    }
    if (!discarded) {
      capture.finish(request, response);
    }
    if (awaitsErrorPage) {
      request.setAttribute(ATTRIBUTE, this);
    }
    if (finished.compareAndSet(false, true)) {
      if (discarded) {
        capture.release();
      } else {
        queued = owner.finished(capture, awaitsErrorPage);
      }
      owner.left();
    }
  }

  private void abandon(Throwable failure) {
    if (finished.compareAndSet(false, true)) {
      capture.release();
      if (!discarded) {
        owner.failed(failure);
      }
      owner.left();
    }
  }

  ServletRequest wrap(ServletRequest given) {
    if (!(given instanceof HttpServletRequest http)
        || given instanceof CapturingRequest
        || (given instanceof ServletRequestWrapper wrapper
            && wrapper.isWrapperFor(CapturingRequest.class))) {
      return given;
    }
    if (!requestWrapper.getRequest().equals(given)) {
      requestWrapper = new CapturingRequest(http, this, capture.requestBody());
    }
    return requestWrapper;
  }

  ServletResponse wrap(ServletResponse given) {
    if (!(given instanceof HttpServletResponse http)
        || given instanceof CapturingResponse
        || (given instanceof ServletResponseWrapper wrapper
            && wrapper.isWrapperFor(CapturingResponse.class))) {
      return given;
    }
    if (!responseWrapper.getResponse().equals(given)) {
      responseWrapper = new CapturingResponse(http, capture.response());
    }
    return responseWrapper;
  }

  private static boolean areOutermostOriginals(
      ServletRequest given, ServletResponse givenResponse) {
    return given instanceof CapturingRequest ours
        && !(ours.getRequest() instanceof ServletRequestWrapper)
        && givenResponse instanceof CapturingResponse oursToo
        && !(oursToo.getResponse() instanceof ServletResponseWrapper);
  }

  boolean startedOnOriginals() {
    return startedOnOriginals;
  }

  AsyncContext asyncStarted(AsyncContext context) {
    startedOnOriginals = areOutermostOriginals(context.getRequest(), context.getResponse());
    awaitCompletion(context);
    return asyncContextFor(context);
  }

  private void awaitCompletion(AsyncContext context) {
    if (!async) {
      request.setAttribute(ATTRIBUTE, this);
      context.addListener(new Completion());
      async = true;
    }
  }

  AsyncContext asyncContextFor(AsyncContext context) {
    // Tomcat answers null, and not an exception, outside an asynchronous request.
    if (context == null || context instanceof CapturingAsyncContext) {
      return context;
    }
    CapturingAsyncContext wrapper = asyncWrapper;
    if (wrapper == null || !wrapper.wraps(context)) {
      wrapper = new CapturingAsyncContext(context, this);
      asyncWrapper = wrapper;
    }
    return wrapper;
  }

  /** The application completes or dispatches; the latter may go on without our wrappers. */
  void asyncHandled(boolean withoutWrappers) {
    outOfSight = withoutWrappers;
  }

  private final class Completion implements AsyncListener {
    @Override
    public void onComplete(AsyncEvent event) {
      try {
        capture.response().markSettled();
        name();
        finish(false);
      } catch (Throwable failure) {
        abandon(failure);
      }
    }

    /** Unless the application steps in, the container now writes the answer. */
    @Override
    public void onTimeout(AsyncEvent event) {
      outOfSight = true;
    }

    @Override
    public void onError(AsyncEvent event) {
      outOfSight = true;
    }

    @Override
    public void onStartAsync(AsyncEvent event) {
      event.getAsyncContext().addListener(this);
    }
  }
}
