package dev.hrrs.example.spring;

import java.time.Instant;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.stereotype.Component;
import org.springframework.web.client.RestClient;
import org.springframework.web.client.RestClientException;

/**
 * The shop's client of the payment service. Without {@code shop.payments}, goods are on account.
 */
@Component
class Payments {
  record Charge(UUID idempotencyKey, long orderId, String customer, int cents, Instant at) {}

  private final @Nullable RestClient client;

  Payments(RestClient.Builder builder, @Value("${shop.payments:}") String url) {
    client = url.isEmpty() ? null : builder.baseUrl(url).build();
  }

  /** Returns whether the money was taken. */
  boolean charge(long orderId, String customer, int cents) {
    if (client == null) {
      return false;
    }
    try {
      client
          .post()
          .uri("/charges")
          .body(new Charge(UUID.randomUUID(), orderId, customer, cents, Instant.now()))
          .retrieve()
          .body(String.class);
      return true;
    } catch (RestClientException refused) {
      return false;
    }
  }
}
