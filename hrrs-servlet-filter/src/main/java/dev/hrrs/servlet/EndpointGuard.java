package dev.hrrs.servlet;

import static java.util.Objects.requireNonNullElse;

import dev.hrrs.recorder.spi.RecorderSettings;
import dev.hrrs.servlet.internal.capture.ContainerKind;
import dev.hrrs.streams.spi.ControlAccess;
import jakarta.servlet.http.HttpServletRequest;
import java.util.Collections;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Decides who may control the recorder. */
final class EndpointGuard {
  /** A status, and how to get in. */
  record Refusal(int status, String advice) {}

  private static final Pattern LOOPBACK =
      Pattern.compile("\\[?(?:(?:::ffff:)?127(?:\\.\\d{1,3}){3}|::1|0:0:0:0:0:0:0:1)(?:%\\w+)?]?");

  /** Tomcat's RemoteIpValve removes the headers that it has applied, and leaves this. */
  private static final String FORWARDED_ATTRIBUTE = "org.apache.tomcat.request.forwarded";

  private EndpointGuard() {}

  static @Nullable Refusal check(HttpServletRequest request, RecorderSettings settings) {
    String token = settings.token();
    if (token != null) {
      return ControlAccess.bearsToken(request.getHeader("Authorization"), token)
          ? null
          : new Refusal(
              401,
              "Send the header 'Authorization: Bearer TOKEN', with the value of the HRRS setting"
                  + " 'token'.");
    }
    return settings.applicationSecurity() || isDirectLoopback(request)
        ? null
        : new Refusal(
            403,
            "This endpoint answers only direct calls from the same machine, with no forwarding"
                + " header. For other callers, set the HRRS setting 'token' and send it as a bearer"
                + " token, or guard the endpoint yourself and set 'application-security' to true.");
  }

  /** Asks the container's own request, since wrappers apply forwarding headers and hide them. */
  private static boolean isDirectLoopback(HttpServletRequest wrapped) {
    HttpServletRequest request = ContainerKind.unwrap(wrapped);
    return LOOPBACK.matcher(requireNonNullElse(request.getRemoteAddr(), "")).matches()
        && !Boolean.TRUE.equals(request.getAttribute(FORWARDED_ATTRIBUTE))
        && Collections.list(request.getHeaderNames()).stream()
            .noneMatch(ControlAccess::showsForwarding);
  }
}
