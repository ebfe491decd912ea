package dev.hrrs.spring.internal;

import static java.util.Objects.requireNonNullElse;

import dev.hrrs.api.Header;
import dev.hrrs.api.Headers;
import java.util.ArrayList;
import java.util.List;
import org.springframework.http.HttpHeaders;

/** Between Spring's headers and ours, with what Spring 6 and 7 share. */
final class SpringHeaders {
  private SpringHeaders() {}

  static Headers of(HttpHeaders given) {
    List<Header> headers = new ArrayList<>();
    // Netty's adapter lists a name once for each of its spellings.
    given
        .headerSet()
        .forEach(
            field ->
                field
                    .getValue()
                    .forEach(
                        value ->
                            headers.add(
                                new Header(field.getKey(), requireNonNullElse(value, "")))));
    return Headers.of(headers);
  }

  static HttpHeaders toSpring(Headers given) {
    HttpHeaders headers = new HttpHeaders();
    given.forEach(header -> headers.add(header.name(), header.value()));
    return headers;
  }
}
