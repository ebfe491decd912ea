package dev.hrrs.servlet.internal;

import static java.util.Objects.requireNonNull;

import dev.hrrs.api.HttpRequestRecordWriter;
import dev.hrrs.recorder.spi.CallScope;
import dev.hrrs.recorder.spi.OutgoingCalls;
import dev.hrrs.recorder.spi.QueuedRequest;
import dev.hrrs.recorder.spi.Recorder;
import dev.hrrs.recorder.spi.RecorderControl;
import dev.hrrs.recorder.spi.RecorderCounters;
import dev.hrrs.recorder.spi.RecorderCounters.Loss;
import dev.hrrs.recorder.spi.RecorderSettings;
import dev.hrrs.recorder.spi.RecordingSwitch;
import dev.hrrs.recorder.spi.RequestSelection;
import dev.hrrs.servlet.internal.capture.ContainerKind;
import dev.hrrs.servlet.internal.capture.DispatchTracker;
import dev.hrrs.servlet.internal.capture.ExchangeCopy;
import dev.hrrs.streams.spi.StubHeaders;
import jakarta.servlet.DispatcherType;
import jakarta.servlet.FilterChain;
import jakarta.servlet.ServletException;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.nio.charset.Charset;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Chooses the requests to copy, and passes the finished ones to the recorder. */
public final class ServletRecorder {
  private final Recorder recorder;
  private final RecorderSettings settings;
  private final RecordingSwitch power;
  private final RecorderCounters counters;
  private final FilterHooks hooks;
  private final OutgoingCalls calls;
  private volatile List<String> controlMappings = List.of();

  public ServletRecorder(
      RecorderSettings settings,
      @Nullable HttpRequestRecordWriter writer,
      RecorderControl control,
      FilterHooks hooks) {
    this.power = control.power();
    this.counters = control.counters();
    this.calls = control.calls();
    this.recorder = new Recorder(settings, writer, power, counters, hooks::filter);
    this.settings = settings;

    this.hooks = hooks;
  }

  public Recorder recorder() {
    return recorder;
  }

  public void neverRecord(List<String> servletMappings) {
    controlMappings =
        servletMappings.stream().map(mapping -> mapping.replaceFirst("/\\*$", "")).toList();
  }

  public void filter(HttpServletRequest request, HttpServletResponse response, FilterChain chain)
      throws IOException, ServletException {
    if (!calls.isActive()) {
      dispatch(request, response, chain, null);
      return;
    }
    String asked =
        calls.stubs() != null && request.getMethod().equals("OPTIONS")
            ? request.getHeader(StubHeaders.REPORT)
            : null;
    if (asked != null) {
      Replies.send(calls.report(asked), response);
      return;
    }
    CallScope scope =
        request.getAttribute(CallScope.KEY) instanceof CallScope begun
            ? begun
            : calls.newScope(request.getHeader(StubHeaders.RECORD));
    request.setAttribute(CallScope.KEY, scope);
    CallScope before = CallScope.enter(scope);
    scope.workBegan();
    try {
      dispatch(request, response, chain, scope);
    } finally {
      scope.workEnded();
      CallScope.enter(before);
    }
  }

  private void dispatch(
      HttpServletRequest request,
      HttpServletResponse response,
      FilterChain chain,
      @Nullable CallScope scope)
      throws IOException, ServletException {
    DispatchTracker exchange =
        request.getDispatcherType() == DispatcherType.REQUEST
            ? begin(request, response, scope)
            : DispatchTracker.resume(request);
    if (exchange == null) {
      chain.doFilter(request, response);
    } else {
      exchange.dispatch(request, response, chain);
    }
  }

  private @Nullable DispatchTracker begin(
      HttpServletRequest request, HttpServletResponse response, @Nullable CallScope scope) {
    RecordingSwitch.Recording recording = power.current();
    if (recording == null) {
      return null;
    }
    Loss blame = Loss.INTERNAL;
    try {
      if (controlMappings.contains(request.getServletPath())) {
        return null;
      }
      boolean admitted = isSelected(request, recording.sample());
      blame = Loss.HOOK;
      if (!admitted || !hooks.isRecordable(request)) {
        counters.countFiltered();
        return null;
      }
      String id = requireNonNull(hooks.id(request), "createRequestId returned null");
      String uri = requireNonNull(hooks.uri(request), "createRequestUri returned null");
      String formCharset = hooks.formCharset();
      Charset charset = formCharset == null ? null : Charset.forName(formCharset);
      int maxPayloadBytes = Math.max(0, hooks.maxPayloadBytes());
      blame = Loss.INTERNAL;
      ExchangeCopy capture =
          new ExchangeCopy(
              id, uri, charset, request, recorder.memory(), maxPayloadBytes, settings.responses());
      if (!capture.reserveHead()) {
        counters.countLost(Loss.MEMORY, 1, null);
        return null;
      }
      recorder.requestEntered();
      if (scope != null) {
        scope.recordAs(id);
      }
      return new DispatchTracker(capture, request, response, new Outcome(recording, scope));
    } catch (Throwable failure) {
      counters.countLost(blame, 1, failure);
      return null;
    }
  }

  private boolean isSelected(HttpServletRequest request, @Nullable Double sample) {
    RequestSelection selection = settings.selection();
    return (!selection.choosesPaths() || selection.admitsPath(spellingsOfPath(request)))
        && selection.admits(request.getMethod(), request::getContentType, sample);
  }

  /**
   * The path that the container routes by, decoded and normalized, without and with the context
   * path. An earlier filter may have put a proxy's prefix in place of that.
   */
  private static String[] spellingsOfPath(HttpServletRequest request) {
    String rest = request.getPathInfo();
    String path = rest == null ? request.getServletPath() : request.getServletPath() + rest;
    return new String[] {
      path, request.getContextPath() + path, ContainerKind.unwrap(request).getContextPath() + path
    };
  }

  private final class Outcome implements DispatchTracker.Owner {
    private final RecordingSwitch.Recording recording;
    private boolean hasPlace;

    private final @Nullable CallScope scope;

    Outcome(RecordingSwitch.Recording recording, @Nullable CallScope scope) {
      this.scope = scope;
      this.recording = recording;
    }

    @Override
    public @Nullable String group(HttpServletRequest request) {
      try {
        return requireNonNull(hooks.group(request), "createRequestGroupName returned null");
      } catch (Throwable failure) {
        counters.countLost(Loss.HOOK, 1, failure);
        return null;
      }
    }

    @Override
    public @Nullable QueuedRequest finished(ExchangeCopy capture, boolean awaitsErrorPage) {
      if (!settings.selection().keeps(capture.status(), capture.nanos())) {
        counters.countFiltered();
      } else if (capture.ranOutOfMemory()) {
        counters.countLost(Loss.MEMORY, 1, null);
      } else if (hasPlace || recording.takePlace()) {
        hasPlace = true;
        return scope == null
            ? recorder.submit(capture, awaitsErrorPage)
            : scope.keep(recorder, capture, awaitsErrorPage);
      } else {
        counters.countFiltered();
      }
      capture.release();
      return null;
    }

    @Override
    public void failed(Throwable cause) {
      counters.countLost(Loss.INTERNAL, 1, cause);
    }

    @Override
    public void resumed() {
      counters.countQueued(-1);
      recorder.requestEntered();
    }

    @Override
    public void left() {
      if (scope != null) {
        scope.end();
      }
      recorder.requestLeft();
    }
  }
}
