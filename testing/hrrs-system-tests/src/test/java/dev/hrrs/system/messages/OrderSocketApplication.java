package dev.hrrs.system.messages;

import jakarta.servlet.http.HttpServlet;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import jakarta.websocket.CloseReason;
import jakarta.websocket.DeploymentException;
import jakarta.websocket.Endpoint;
import jakarta.websocket.EndpointConfig;
import jakarta.websocket.HandshakeResponse;
import jakarta.websocket.RemoteEndpoint;
import jakarta.websocket.Session;
import jakarta.websocket.server.HandshakeRequest;
import jakarta.websocket.server.ServerContainer;
import jakarta.websocket.server.ServerEndpointConfig;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.logging.Level;
import java.util.logging.Logger;
import org.apache.catalina.Context;
import org.apache.catalina.LifecycleException;
import org.apache.catalina.startup.Tomcat;
import org.apache.tomcat.websocket.server.WsSci;

/**
 * A page, and a WebSocket on which it must return the ticket that it was pushed. Tomcat compresses,
 * fragments and pings.
 */
final class OrderSocketApplication implements AutoCloseable {
  static final int DELAY_MILLIS = 300;

  private static final String PAGE =
      """
      <!DOCTYPE html><script>
      const socket = new WebSocket('ws://' + location.host + '/orders');
      socket.onopen = () => socket.send(JSON.stringify({type: 'hello', password: 'tulip-2026'}));
      socket.onmessage = event => {
        const push = typeof event.data == 'string' ? JSON.parse(event.data) : {type: 'bytes'};
        if (push.type == 'welcome') socket.send(JSON.stringify({type: 'order', ticket: push.ticket, note: 'long '.repeat(60000)}));
        if (push.type == 'done') socket.send(new Uint8Array([0, 1, 2]));
        if (push.type == 'bytes') socket.close(1000, 'bye');
      };
      </script>\
      """;

  /** What became of each order and each socket. */
  final List<String> events = new CopyOnWriteArrayList<>();

  private final Tomcat tomcat = new Tomcat();
  private final Set<String> cookies = ConcurrentHashMap.newKeySet();
  private final boolean changed;

  /** The changed build has another price, and a push more. */
  OrderSocketApplication(Path directory, boolean changed)
      throws LifecycleException, DeploymentException, IOException {
    this.changed = changed;
    Logger.getLogger("org.apache").setLevel(Level.SEVERE);
    tomcat.setSilent(true);
    tomcat.setBaseDir(Files.createTempDirectory(directory, "tomcat").toString());
    tomcat.setPort(0);
    tomcat.getConnector().setProperty("address", "127.0.0.1");
    Context context = tomcat.addContext("", null);
    context.addServletContainerInitializer(new WsSci(), Set.of());
    Tomcat.addServlet(
            context,
            "page",
            new HttpServlet() {
              @Override
              protected void doGet(HttpServletRequest request, HttpServletResponse response)
                  throws IOException {
                if (request.getRequestURI().equals("/")) {
                  String cookie = "session=" + UUID.randomUUID();
                  cookies.add(cookie);
                  response.addHeader("Set-Cookie", cookie);
                  response.setContentType("text/html");
                  response.getWriter().write(PAGE);
                }
              }
            })
        .addMapping("/");

    tomcat.start();
    ((ServerContainer) context.getServletContext().getAttribute(ServerContainer.class.getName()))
        .addEndpoint(
            ServerEndpointConfig.Builder.create(Orders.class, "/orders")
                .configurator(
                    new ServerEndpointConfig.Configurator() {
                      @Override
                      public void modifyHandshake(
                          ServerEndpointConfig config,
                          HandshakeRequest request,
                          HandshakeResponse response) {
                        events.add(
                            request.getHeaders().getOrDefault("cookie", List.of()).stream()
                                    .anyMatch(cookies::contains)
                                ? "known user"
                                : "stranger");
                      }

                      @Override
                      public <T> T getEndpointInstance(Class<T> type) {
                        return type.cast(new Orders());
                      }
                    })
                .build());
  }

  int port() {
    return tomcat.getConnector().getLocalPort();
  }

  String url() {
    return "http://127.0.0.1:" + port();
  }

  @Override
  public void close() throws LifecycleException {
    tomcat.stop();
    tomcat.destroy();
  }

  public final class Orders extends Endpoint {
    private final String ticket = UUID.randomUUID().toString();

    @Override
    public void onOpen(Session session, EndpointConfig config) {
      session.setMaxTextMessageBufferSize(1 << 20);
      session.addMessageHandler(
          String.class,
          text -> {
            try {
              answer(session.getBasicRemote(), text);
            } catch (IOException | InterruptedException failed) {
              events.add(failed.toString());
            }
          });
      session.addMessageHandler(
          byte[].class,
          bytes -> {
            try {
              session.getBasicRemote().sendBinary(ByteBuffer.wrap(bytes));
            } catch (IOException failed) {
              events.add(failed.toString());
            }
          });
    }

    private void answer(RemoteEndpoint.Basic client, String text)
        throws IOException, InterruptedException {
      if (text.contains("hello")) {
        Thread.sleep(DELAY_MILLIS);
        client.sendPing(ByteBuffer.allocate(3));
        client.sendText("{\"type\":\"welcome\",", false);
        client.sendText("\"ticket\":\"" + ticket + "\"}", true);
        return;
      }
      events.add(text.contains(ticket) ? "order of " + text.length() : "wrong ticket");
      if (changed) {
        client.sendText("{\"type\":\"advertisement\",\"for\":\"kettles\"}");
      }
      client.sendText("{\"type\":\"done\",\"price\":" + (changed ? 13 : 12) + "}");
    }

    @Override
    public void onClose(Session session, CloseReason reason) {
      events.add("closed " + reason.getCloseCode().getCode() + " " + reason.getReasonPhrase());
    }
  }
}
