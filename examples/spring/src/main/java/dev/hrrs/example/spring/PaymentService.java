package dev.hrrs.example.spring;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.UUID;

/**
 * Stands for the provider behind the shop. It needs only the JDK, and prints its port, which it may
 * be given.
 */
public final class PaymentService {
  private PaymentService() {}

  public static void main(String[] arguments) throws IOException {
    HttpServer server =
        HttpServer.create(
            new InetSocketAddress(
                InetAddress.getLoopbackAddress(),
                arguments.length == 0 ? 0 : Integer.parseInt(arguments[0])),
            0);
    server.createContext(
        "/charges",
        exchange -> {
          exchange.getRequestBody().readAllBytes();
          byte[] receipt = "{\"receipt\":\"%s\"}".formatted(UUID.randomUUID()).getBytes(UTF_8);
          exchange.getResponseHeaders().set("Content-Type", "application/json");
          exchange.sendResponseHeaders(201, receipt.length);
          exchange.getResponseBody().write(receipt);
          exchange.close();
        });
    server.start();
    System.out.println("The payment service started on port " + server.getAddress().getPort());
  }
}
