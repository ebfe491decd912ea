package dev.hrrs.servlet;

import dev.hrrs.recorder.spi.ControlEndpoint;
import dev.hrrs.servlet.internal.Replies;
import dev.hrrs.servlet.internal.capture.DispatchTracker;
import jakarta.servlet.ServletContext;
import jakarta.servlet.http.HttpServlet;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/**
 * Controls the application's {@link HrrsFilter}: GET shows its state, {@code PUT ?enabled=true}
 * switches it, and POST flushes it.
 */
public class HrrsServlet extends HttpServlet {

  /** For the container. */
  public HrrsServlet() {}

  /** Whether the endpoint decides who may call it, and does not leave that to the application. */
  public static boolean guardsItself(ServletContext context) {
    return context.getAttribute(HrrsFilter.SERVLET_CONTEXT_ATTRIBUTE_KEY)
            instanceof HrrsFilter filter
        && !filter.settings().applicationSecurity();
  }

  /** Where this servlet is mapped, so that even calls which never reach it go unrecorded. */
  static List<String> mappingsIn(ServletContext context) {
    return context.getServletRegistrations().values().stream()
        .filter(servlet -> HrrsServlet.class.getName().equals(servlet.getClassName()))
        .flatMap(servlet -> servlet.getMappings().stream())
        .toList();
  }

  @Override
  protected void service(HttpServletRequest request, HttpServletResponse response)
      throws IOException {
    DispatchTracker.discard(request);
    if (!(request.getServletContext().getAttribute(HrrsFilter.SERVLET_CONTEXT_ATTRIBUTE_KEY)
        instanceof HrrsFilter filter)) {
      Replies.send(
          ControlEndpoint.Reply.text(
              503, "No HrrsFilter is running in this application. Register one for /*."),
          response);
      return;
    }
    Replies.send(
        ControlEndpoint.answer(
            new ControlEndpoint.Request(
                request.getMethod(),
                request.getHeader("Authorization"),
                EndpointGuard.isDirectLoopback(request),
                request.getQueryString(),
                () ->
                    request.getParameterMap().entrySet().stream()
                        .collect(
                            Collectors.toMap(
                                Map.Entry::getKey, field -> List.of(field.getValue())))),
            filter.settings(),
            filter.controls()),
        response);
  }
}
