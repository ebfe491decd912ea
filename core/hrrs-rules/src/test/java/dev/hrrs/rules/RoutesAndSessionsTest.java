package dev.hrrs.rules;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hrrs.api.Headers;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.Payload;
import dev.hrrs.api.RecordedResponse;
import java.time.Instant;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RoutesAndSessionsTest {
  private static HttpRequestRecord.Builder get(String uri) {
    return HttpRequestRecord.builder().id("1").timestamp(Instant.EPOCH).method("GET").uri(uri);
  }

  @ParameterizedTest
  @CsvSource({
    "/api/v2/orders/107/items/3?x=1,/api/v2/orders/{id}/items/{id}",
    "/u/3f2b8c1e-0a4d-4c7b-9e55-7d1f0c2a6b90,/u/{id}",
    "/o/ORD-7/7.json;jsessionid=A1,/o/{id}/{id}.json",
    "/oauth2/s3/jquery-3.6.0.min.js,/oauth2/s3/jquery-3.6.0.min.js",
    "http://shop.test/7/,/{id}/"
  })
  void idsFoldAndWordsStay(String uri, String template) {
    assertThat(PathTemplates.route(get(uri).build())).isEqualTo(template);
  }

  @Test
  void aGroupKeepsItsOwnSpelling() {
    assertThat(PathTemplates.route(get("/orders/107").group("orders.107").build()))
        .isEqualTo("orders.{id}");
    assertThat(PathTemplates.route(get("/orders/107").group("checkout").build()))
        .isEqualTo("checkout");
  }

  @ParameterizedTest
  @CsvSource({
    "cookie:sid,c",
    "header:x-user,h",
    "param:u,p q",
    "param:f,form",
    "client,192.0.2.1",
    "connection,7",
    "cookie:other,"
  })
  void aKeyIsReadFromItsPlace(String key, String value) {
    assertThat(
            SessionKey.parse(key)
                .of(
                    get("/?u=p+q")
                        .headers(
                            Headers.of(
                                "Cookie",
                                "a=1; sid=c",
                                "X-User",
                                "h",
                                "Content-Type",
                                "application/x-www-form-urlencoded"))
                        .payload(Payload.of("f=form"))
                        .client("192.0.2.1")
                        .connection("7")
                        .build()))
        .isEqualTo(value);
  }

  @ParameterizedTest
  @CsvSource({"sid=new; Path=/,new", "sid=deleted; Max-Age=0,old", "sid=,old"})
  void aLoginBelongsToTheCookieThatItSetsAndALogoutDoesNot(String setCookie, String session) {
    assertThat(
            SessionKey.parse("cookie:sid")
                .of(
                    get("/")
                        .headers(Headers.of("Cookie", "sid=old"))
                        .response(
                            RecordedResponse.of(
                                200, Headers.of("Set-Cookie", setCookie), Payload.EMPTY))
                        .build()))
        .isEqualTo(session);
  }
}
