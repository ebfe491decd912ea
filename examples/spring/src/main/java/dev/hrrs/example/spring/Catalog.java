package dev.hrrs.example.spring;

import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.springframework.http.ResponseEntity;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.RestController;

/** What anyone may see. */
@RestController
class Catalog {
  record Product(int id, String name, int cents) {}

  private final List<Product> products =
      List.of(
          new Product(1, "Kettle", 3490),
          new Product(2, "Teapot", 2250),
          new Product(3, "Tea towel", 650));

  @GetMapping("/products")
  List<Product> search(@RequestParam(defaultValue = "") String q) {
    return products.stream()
        .filter(
            product -> product.name().toLowerCase(Locale.ROOT).contains(q.toLowerCase(Locale.ROOT)))
        .toList();
  }

  @GetMapping("/products/{id}")
  ResponseEntity<Product> product(@PathVariable int id) {
    return ResponseEntity.of(find(id));
  }

  Optional<Product> find(int id) {
    return products.stream().filter(product -> product.id() == id).findFirst();
  }
}
