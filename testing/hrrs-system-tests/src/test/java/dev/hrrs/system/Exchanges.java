package dev.hrrs.system;

import dev.hrrs.api.Header;
import dev.hrrs.api.Headers;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.Payload;
import dev.hrrs.api.RecordedResponse;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.stream.Stream;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;

/** Makes up records that HTTP could have carried. */
final class Exchanges {
  private Exchanges() {}

  private static Arbitrary<String> token() {
    return Arbitraries.strings().alpha().numeric().withChars("-_.!").ofMinLength(1).ofMaxLength(10);
  }

  private static Arbitrary<Headers> headers() {
    Arbitrary<String> value =
        Arbitraries.strings()
            .withCharRange(' ', '~')
            .withCharRange('\u00a1', '\u00ff')
            .ofMaxLength(30)
            .map(String::strip);
    return Combinators.combine(
            Arbitraries.oneOf(token().map(name -> "X-" + name), Arbitraries.of("Accept", "accept")),
            value)
        .as(Header::new)
        .list()
        .ofMaxSize(5)
        .map(Headers::of);
  }

  private static Arbitrary<Payload> body() {
    return Arbitraries.oneOf(
        Arbitraries.bytes().array(byte[].class).ofMaxSize(300).map(Payload::of),
        Arbitraries.strings().ofMaxLength(100).map(Payload::of),
        Arbitraries.of(
                "",
                "\r\n\r\n",
                "0\r\n\r\n",
                "\ufeff{}",
                "a\n\ud83d\udc35\ud83d\ude48\ud83d\ude49b",
                "HTTP/1.1 200 OK\r\n\r\n")
            .map(Payload::of));
  }

  private static Headers framed(Headers headers, Payload body) {
    return headers.plus("Content-Length", Integer.toString(body.size()));
  }

  static Arbitrary<HttpRequestRecord> any() {
    Arbitrary<RecordedResponse> response =
        Combinators.combine(
                Arbitraries.of(200, 201, 302, 404, 599),
                headers(),
                body(),
                Arbitraries.longs().between(1, 100_000_000))
            .as(
                (status, headers, body, micros) ->
                    RecordedResponse.of(status, framed(headers, body), body)
                        .withDuration(Duration.ofNanos(1000 * micros)));
    return Combinators.combine(
            token(),
            Arbitraries.longs().between(1_000_000_000_000_000L, 4_000_000_000_000_000L),
            Arbitraries.of("GET", "POST", "PUT", "PURGE"),
            Arbitraries.strings()
                .alpha()
                .numeric()
                .withChars("/?&=%+;~\"\\\u00e9\u4e2d")
                .ofMaxLength(30),
            headers(),
            body(),
            response.injectNull(0.2),
            Arbitraries.strings().ofMaxLength(10))
        .as(
            (id, micros, method, uri, headers, body, answer, group) ->
                HttpRequestRecord.builder()
                    .id(id)
                    .timestamp(Instant.EPOCH.plus(micros, ChronoUnit.MICROS))
                    .group(group)
                    .method(method)
                    .uri("/" + uri)
                    .headers(
                        framed(
                            Headers.of(
                                Stream.concat(
                                        Stream.of(new Header("Host", "shop.test")),
                                        headers.asList().stream())
                                    .toList()),
                            body))
                    .payload(body)
                    .protocol("HTTP/1.1")
                    .scheme("https")
                    .client("192.0.2.1")
                    .connection("c1")
                    .response(answer)
                    .build());
  }
}
