package dev.hrrs.servlet.internal.capture;

import jakarta.servlet.AsyncContext;
import jakarta.servlet.ServletException;
import jakarta.servlet.ServletInputStream;
import jakarta.servlet.ServletRequest;
import jakarta.servlet.ServletResponse;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletRequestWrapper;
import jakarta.servlet.http.Part;
import java.io.BufferedReader;
import java.io.IOException;
import java.util.Collection;
import java.util.Enumeration;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Notes how the application takes the body. Every call reaches the container first. */
final class CapturingRequest extends HttpServletRequestWrapper {
  private final DispatchTracker exchange;
  private final RequestBody body;

  CapturingRequest(HttpServletRequest request, DispatchTracker exchange, RequestBody body) {
    super(request);
    this.exchange = exchange;
    this.body = body;
  }

  DispatchTracker exchange() {
    return exchange;
  }

  private HttpServletRequest wrapped() {
    return (HttpServletRequest) getRequest();
  }

  @Override
  public ServletInputStream getInputStream() throws IOException {
    return body.tee(super.getInputStream());
  }

  @Override
  public BufferedReader getReader() throws IOException {
    return body.tee(super.getReader(), wrapped());
  }

  @Override
  public @Nullable String getParameter(String name) {
    String value = super.getParameter(name);
    body.takeParsed(wrapped(), true, false);
    return value;
  }

  @Override
  public String @Nullable [] getParameterValues(String name) {
    String[] values = super.getParameterValues(name);
    body.takeParsed(wrapped(), true, false);
    return values;
  }

  @Override
  public Enumeration<String> getParameterNames() {
    Enumeration<String> names = super.getParameterNames();
    body.takeParsed(wrapped(), true, false);
    return names;
  }

  @Override
  public Map<String, String[]> getParameterMap() {
    Map<String, String[]> parameters = super.getParameterMap();
    body.takeParsed(wrapped(), true, false);
    return parameters;
  }

  @Override
  public @Nullable Part getPart(String name) throws IOException, ServletException {
    Part part = super.getPart(name);
    body.takeParsed(wrapped(), false, true);
    return part;
  }

  @Override
  public Collection<Part> getParts() throws IOException, ServletException {
    Collection<Part> parts = super.getParts();
    body.takeParsed(wrapped(), false, true);
    return parts;
  }

  @Override
  public AsyncContext startAsync() {
    return exchange.asyncStarted(super.startAsync());
  }

  @Override
  public AsyncContext startAsync(ServletRequest request, ServletResponse response) {
    return exchange.asyncStarted(super.startAsync(request, response));
  }

  @Override
  public AsyncContext getAsyncContext() {
    return exchange.asyncContextFor(super.getAsyncContext());
  }
}
