package dev.hrrs.testing;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNull;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.Socket;
import java.util.Arrays;
import java.util.stream.Collectors;

/** Speaks HTTP/1 to a loopback port, with one byte for each char. */
public record WireClient(int port) {
  public Socket connect() throws IOException {
    Socket socket = new Socket(InetAddress.getLoopbackAddress(), port);
    socket.setSoTimeout(60_000);
    return socket;
  }

  /** Sends a request, and reads the final response. */
  public WireMessage send(String request) throws IOException {
    try (Socket socket = connect()) {
      socket.getOutputStream().write(request.getBytes(ISO_8859_1));
      InputStream in = new BufferedInputStream(socket.getInputStream());
      String head;
      do {
        head = requireNonNull(WireMessage.readHead(in), "no response came");
      } while (head.startsWith("HTTP/1.1 100"));
      return new WireMessage(
          head, request.startsWith("HEAD") ? "" : WireMessage.readBody(head, in));
    }
  }

  public WireMessage call(String methodAndTarget, String body, String... headers)
      throws IOException {
    return send(request(methodAndTarget, body, headers));
  }

  public static String request(String methodAndTarget, String body, String... headers) {
    String lines =
        Arrays.stream(headers).map(header -> header + "\r\n").collect(Collectors.joining());
    String length =
        body.isEmpty() || lines.contains("Transfer-Encoding") || lines.contains("Content-Length")
            ? ""
            : "Content-Length: " + body.length() + "\r\n";
    return methodAndTarget + " HTTP/1.1\r\nHost: shop.test\r\n" + lines + length + "\r\n" + body;
  }
}
