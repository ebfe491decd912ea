package dev.hrrs.servlet.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.hrrs.recorder.spi.ControlEndpoint;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;

/** Sends a response of ours. */
public final class Replies {
  private Replies() {}

  public static void send(ControlEndpoint.Reply reply, HttpServletResponse response)
      throws IOException {
    response.setStatus(reply.status());
    reply.headers().forEach(header -> response.setHeader(header.name(), header.value()));
    if (!reply.body().isEmpty()) {
      response.getOutputStream().write(reply.body().getBytes(UTF_8));
    }
  }
}
