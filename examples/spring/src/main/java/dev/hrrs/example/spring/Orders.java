package dev.hrrs.example.spring;

import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpSession;
import java.net.URI;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.http.HttpStatus;
import org.springframework.http.ResponseEntity;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestBody;
import org.springframework.web.bind.annotation.RequestHeader;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.RestController;
import org.springframework.web.server.ResponseStatusException;

/** What needs a session cookie, a CSRF token and an order's id: all new on every run. */
@RestController
class Orders {
  record Basket(int product, int quantity) {}

  record Order(long id, String user, int product, int quantity, int cents, boolean paid) {}

  private record Account(String user, String csrfToken, Map<Long, Order> orders) {}

  private final AtomicLong lastId = new AtomicLong(100);
  private final Catalog catalog;
  private final Payments payments;
  private final int version;

  Orders(Catalog catalog, Payments payments, @Value("${shop.version:1}") int version) {
    this.catalog = catalog;
    this.payments = payments;
    this.version = version;
  }

  /** Any password will do. */
  @PostMapping("/login")
  Map<String, String> logIn(
      @RequestParam String user, @RequestParam String password, HttpSession session) {
    Account account = new Account(user, UUID.randomUUID().toString(), new ConcurrentHashMap<>());
    session.setAttribute("account", account);
    return Map.of("csrfToken", account.csrfToken());
  }

  @PostMapping("/orders")
  ResponseEntity<Order> place(
      @RequestBody Basket basket,
      @RequestHeader("X-CSRF-Token") String token,
      HttpServletRequest request) {
    Account account = account(request);
    if (!account.csrfToken().equals(token)) {
      throw new ResponseStatusException(HttpStatus.FORBIDDEN);
    }
    Catalog.Product product =
        catalog
            .find(basket.product())
            .orElseThrow(() -> new ResponseStatusException(HttpStatus.BAD_REQUEST));
    long id = lastId.incrementAndGet();
    // Version 2 has two regressions for the demo to find. Cheap things are priced as one.
    int cents = product.cents() * (version == 2 && product.cents() < 1000 ? 1 : basket.quantity());
    boolean paid = payments.charge(id, account.user(), cents);
    // And dear ones are charged twice, which no answer of the shop shows.
    if (version == 2 && product.cents() > 3000) {
      payments.charge(id, account.user(), cents);
    }
    Order order = new Order(id, account.user(), product.id(), basket.quantity(), cents, paid);
    account.orders().put(order.id(), order);
    return ResponseEntity.created(URI.create("/orders/" + order.id())).body(order);
  }

  @GetMapping("/orders/{id}")
  ResponseEntity<Order> order(@PathVariable long id, HttpServletRequest request) {
    return ResponseEntity.ofNullable(account(request).orders().get(id));
  }

  private static Account account(HttpServletRequest request) {
    HttpSession session = request.getSession(false);
    if (session == null || !(session.getAttribute("account") instanceof Account account)) {
      throw new ResponseStatusException(HttpStatus.UNAUTHORIZED);
    }
    return account;
  }
}
