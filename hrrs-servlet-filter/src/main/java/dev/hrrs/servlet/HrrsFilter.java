package dev.hrrs.servlet;

import static java.util.Objects.requireNonNull;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.HttpRequestRecordWriter;
import dev.hrrs.api.spi.HttpSyntax;
import dev.hrrs.recorder.spi.RecorderControl;
import dev.hrrs.recorder.spi.RecorderSettings;
import dev.hrrs.recorder.spi.RequestIds;
import dev.hrrs.servlet.internal.FilterHooks;
import dev.hrrs.servlet.internal.ServletRecorder;
import dev.hrrs.servlet.internal.capture.ContainerKind;
import jakarta.servlet.Filter;
import jakarta.servlet.FilterChain;
import jakarta.servlet.FilterConfig;
import jakarta.servlet.ServletContext;
import jakarta.servlet.ServletException;
import jakarta.servlet.ServletRequest;
import jakarta.servlet.ServletResponse;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.util.Collections;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * Records the requests that pass through it, once it is enabled. Map it first, for {@code /*}, with
 * async support and every dispatcher type. Init-params override the builder's settings.
 *
 * <p>A hook that throws costs its record, which is counted, and never the request.
 */
public class HrrsFilter implements Filter {
  /** The servlet context attribute that holds the filter. */
  public static final String SERVLET_CONTEXT_ATTRIBUTE_KEY = HrrsFilter.class.getName();

  private final Map<String, String> builderSettings;
  private final @Nullable HttpRequestRecordWriter givenWriter;
  private final RequestIds ids = new RequestIds();
  private final FilterControls controls = new FilterControls();
  private volatile RecorderSettings settings;
  private volatile @Nullable ServletRecorder recorder;
  private @Nullable ServletContext context;

  /** A filter that takes its settings from init-params. */
  public HrrsFilter() {
    this(builder());
  }

  /**
   * A filter with these settings. An invalid one throws an IllegalArgumentException that names it.
   */
  public HrrsFilter(HrrsFilterBuilder builder) {
    builderSettings = builder.settings();
    givenWriter = builder.writer();
    settings = new RecorderSettings(builderSettings);
    controls.configure(settings);
    if (settings.enabled()) {
      controls.power().start(null, null, null, null);
    }
  }

  public static HrrsFilterBuilder builder() {
    return new HrrsFilterBuilder();
  }

  /** Whether to record this request. Called on its thread, before the application. */
  protected boolean isRequestRecordable(HttpServletRequest request) {
    return true;
  }

  /** The most that is kept of a body. The rest is counted as missing. */
  protected int getMaxRecordablePayloadByteCount() {
    return settings.maxPayloadSize();
  }

  /** The name that reports use: {@code /a/b?x} gives {@code a.b}. Called after the application. */
  protected String createRequestGroupName(HttpServletRequest request) {
    return HttpSyntax.defaultGroup(createRequestUri(request));
  }

  /**
   * The path and query that are recorded. Called on the request's thread, before the application.
   */
  protected String createRequestUri(HttpServletRequest request) {
    // An earlier filter may have applied forwarding headers, and a replay would pass it again.
    HttpServletRequest own = ContainerKind.unwrap(request);
    return own.getQueryString() == null
        ? own.getRequestURI()
        : own.getRequestURI() + "?" + own.getQueryString();
  }

  /**
   * The charset in which a form that the container has parsed is written down, where the request
   * names none. Null, the default, is the one that the container read it in.
   */
  protected @Nullable String getDefaultFormParameterEncoding() {
    return null;
  }

  /** A unique id. Called on the request's thread, before the application. */
  protected String createRequestId(HttpServletRequest request) {
    return ids.next();
  }

  /**
   * Changes a record before it is written, or drops it with null. Called on the recorder's thread.
   */
  protected @Nullable HttpRequestRecord filterRecord(HttpRequestRecord record) {
    return record;
  }

  public boolean isEnabled() {
    return controls.isEnabled();
  }

  public void setEnabled(boolean enabled) {
    controls.setEnabled(enabled);
  }

  /**
   * Waits a few seconds at most for finished requests to reach the output, and says if they did.
   */
  public boolean flush() {
    return controls.flush();
  }

  /** The switch and the counters, as the MBean and {@link HrrsServlet} offer them. */
  public final HrrsRecorder recorder() {
    return controls;
  }

  @Override
  public synchronized void init(FilterConfig config) throws ServletException {
    ServletContext servletContext = config.getServletContext();
    if (servletContext.getAttribute(SERVLET_CONTEXT_ATTRIBUTE_KEY) != null) {
      throw new ServletException(
          "hrrs: this application already has an HrrsFilter; a second would record every request"
              + " twice");
    }
    Map<String, String> merged = new HashMap<>(builderSettings);
    Collections.list(config.getInitParameterNames())
        .forEach(name -> merged.put(name, config.getInitParameter(name)));
    ServletRecorder started;
    try {
      settings = new RecorderSettings(merged);
      controls.configure(settings);
      started = new ServletRecorder(settings, givenWriter, controls, new OverridableHooks());
    } catch (IllegalArgumentException invalid) {
      throw new ServletException(invalid.getMessage(), invalid);
    }
    if (config.getInitParameter("enabled") != null) {
      controls.setEnabled(settings.enabled());
    }
    started.neverRecord(HrrsServlet.mappingsIn(servletContext));
    controls.attach(started.recorder(), servletContext.getContextPath());
    LoggerFactory.getLogger(HrrsFilter.class)
        .info(
            "hrrs: recording is {}; its output is {}",
            controls.isEnabled() ? "on" : "off",
            settings.describeOutput());
    recorder = started;
    context = servletContext;
    servletContext.setAttribute(SERVLET_CONTEXT_ATTRIBUTE_KEY, this);
  }

  @Override
  public void doFilter(ServletRequest request, ServletResponse response, FilterChain chain)
      throws IOException, ServletException {
    ServletRecorder running = recorder;
    if (running != null
        && request instanceof HttpServletRequest httpRequest
        && response instanceof HttpServletResponse httpResponse) {
      running.filter(httpRequest, httpResponse, chain);
    } else {
      chain.doFilter(request, response);
    }
  }

  @Override
  public synchronized void destroy() {
    ServletRecorder running = recorder;
    recorder = null;
    if (running != null) {
      controls.detach();
      running.recorder().close();
      requireNonNull(context).removeAttribute(SERVLET_CONTEXT_ATTRIBUTE_KEY);
    }
  }

  final RecorderControl controls() {
    return controls;
  }

  final RecorderSettings settings() {
    return settings;
  }

  private final class OverridableHooks implements FilterHooks {
    @Override
    public boolean isRecordable(HttpServletRequest request) {
      return isRequestRecordable(request);
    }

    @Override
    public int maxPayloadBytes() {
      return getMaxRecordablePayloadByteCount();
    }

    @Override
    public String id(HttpServletRequest request) {
      return createRequestId(request);
    }

    @Override
    public String uri(HttpServletRequest request) {
      return createRequestUri(request);
    }

    @Override
    public @Nullable String formCharset() {
      return getDefaultFormParameterEncoding();
    }

    @Override
    public String group(HttpServletRequest request) {
      return createRequestGroupName(request);
    }

    @Override
    public @Nullable HttpRequestRecord filter(HttpRequestRecord record) {
      return filterRecord(record);
    }
  }
}
