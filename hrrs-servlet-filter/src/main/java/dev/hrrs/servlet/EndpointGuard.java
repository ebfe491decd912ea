package dev.hrrs.servlet;

import static java.util.Objects.requireNonNullElse;

import dev.hrrs.servlet.internal.capture.ContainerKind;
import dev.hrrs.streams.spi.ControlAccess;
import jakarta.servlet.http.HttpServletRequest;
import java.util.Collections;
import java.util.regex.Pattern;

/** Tells the callers who may control the recorder without a token. */
final class EndpointGuard {

  private static final Pattern LOOPBACK =
      Pattern.compile("\\[?(?:(?:::ffff:)?127(?:\\.\\d{1,3}){3}|::1|0:0:0:0:0:0:0:1)(?:%\\w+)?]?");

  /** Tomcat's RemoteIpValve removes the headers that it has applied, and leaves this. */
  private static final String FORWARDED_ATTRIBUTE = "org.apache.tomcat.request.forwarded";

  private EndpointGuard() {}

  /** Asks the container's own request, since wrappers apply forwarding headers and hide them. */
  static boolean isDirectLoopback(HttpServletRequest wrapped) {
    HttpServletRequest request = ContainerKind.unwrap(wrapped);
    return LOOPBACK.matcher(requireNonNullElse(request.getRemoteAddr(), "")).matches()
        && !Boolean.TRUE.equals(request.getAttribute(FORWARDED_ATTRIBUTE))
        && Collections.list(request.getHeaderNames()).stream()
            .noneMatch(ControlAccess::showsForwarding);
  }
}
