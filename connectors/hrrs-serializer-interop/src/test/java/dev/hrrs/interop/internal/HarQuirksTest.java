package dev.hrrs.interop.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.Payload;
import dev.hrrs.records.Records;
import dev.hrrs.testing.Traffic;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The JSON here has single quotes, for short. */
class HarQuirksTest extends ReadingTest {
  private HttpRequestRecord entry(String more, String request, String response) throws IOException {
    return load("{'log':{'entries':[{%s'startedDateTime':'2026-01-02T03:04:05Z','request':{%s'method':'POST','url':'http://shop.test/'},'response':{%s}}]}}"
            .formatted(more, request, response)
            .replace('\'', '"'))
        .get(0);
  }

  @ParameterizedTest
  @ValueSource(strings = {"t.csv", "t.jsonl", "t.har", "t.gor"})
  void aCacheHitIsMarkedInEveryFormat(String name) throws IOException {
    List<HttpRequestRecord> records =
        List.of(
            entry("'_fromCache':'memory',", "", "'status':200"),
            entry("", "", "'status':200").toBuilder().id("2").build());
    Path file = directory.resolve(name);
    Traffic.write(Records.write(file), records);

    assertThat(load(file)).extracting(HttpRequestRecord::isFromCache).containsExactly(true, false);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          x-www-form-urlencoded | -1 | {'name':'q','value':'a+b%26c'}                        | q=a+b%26c
          x-www-form-urlencoded | -1 | {'name':'q','value':'a b&c'}                          | q=a+b%26c
          x-www-form-urlencoded | 5  | {'name':'q','value':'a+b'}                            | q=a+b
          x-www-form-urlencoded | 7  | {'name':'q','value':'a+b'}                            | q=a%2Bb
          x-www-form-urlencoded | -1 | {'name':'q','value':{'a':1}}                          | q=%7B%22a%22%3A1%7D
          json                  | -1 | {'name':'q','value':{'a':[1,null]}},{'name':'n','value':2} | {'q':{'a':[1,null]},'n':2}
          """)
  void paramsBecomeTheBodyThatWasSent(String type, int size, String params, String body)
      throws IOException {
    String request =
        "'bodySize':%d,'postData':{'mimeType':'application/%s','params':[%s]},"
            .formatted(size, type, params);

    assertThat(entry("", request, "'status':200").payload())
        .isEqualTo(Payload.of(body.replace('\'', '"')));
  }

  @Test
  void numbersMayBeStringsAndCookiesAnObject() throws IOException {
    HttpRequestRecord record =
        entry(
            "'time':'12.5',",
            "'cookies':{'a':'1','b':2},",
            "'status':'201','content':{'size':'9','text':'abc'}");

    assertThat(record.headers().first("Cookie")).isEqualTo("a=1; b=2");
    assertThat(record.response().status()).isEqualTo(201);
    assertThat(record.response().duration()).hasNanos(12_500_000);
    assertThat(record.response().payload())
        .isEqualTo(Payload.of("abc").withState(Payload.State.CUT, 6));
  }

  @Test
  void anUploadWhoseFileWasLeftOutIsMarked() throws IOException {
    String request =
        "'postData':{'mimeType':'multipart/form-data;"
            + " boundary=b','params':[{'name':'f','fileName':'a.png'}]},";

    assertThat(entry("", request, "'status':200").payload().state())
        .isEqualTo(Payload.State.UNREAD);
  }
}
