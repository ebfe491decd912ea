package dev.hrrs.httpclient5;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;
import static org.awaitility.Awaitility.await;

import dev.hrrs.api.Direction;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.recorder.spi.CallScope;
import dev.hrrs.recorder.spi.Recorder;
import dev.hrrs.recorder.spi.RecorderControl;
import dev.hrrs.recorder.spi.RecorderSettings;
import dev.hrrs.records.Records;
import dev.hrrs.testing.ScriptedServer;
import dev.hrrs.testing.Traffic;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import org.apache.hc.client5.http.async.methods.SimpleHttpResponse;
import org.apache.hc.client5.http.async.methods.SimpleRequestBuilder;
import org.apache.hc.client5.http.config.RequestConfig;
import org.apache.hc.client5.http.impl.async.CloseableHttpAsyncClient;
import org.apache.hc.client5.http.impl.async.HttpAsyncClients;
import org.apache.hc.client5.http.impl.classic.CloseableHttpClient;
import org.apache.hc.client5.http.impl.classic.HttpClients;
import org.apache.hc.core5.http.ContentType;
import org.apache.hc.core5.http.io.entity.EntityUtils;
import org.apache.hc.core5.http.io.support.ClassicRequestBuilder;
import org.apache.hc.core5.util.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class HrrsHttpClientsTest {
  private static final RequestConfig IMPATIENT =
      RequestConfig.custom().setResponseTimeout(Timeout.ofSeconds(2)).build();
  @TempDir Path directory;

  /** The status and the body, or the failure. */
  private static String post(boolean async, String url, String body) throws Exception {
    if (async) {
      try (CloseableHttpAsyncClient client =
          HrrsHttpClients.install(HttpAsyncClients.custom().setDefaultRequestConfig(IMPATIENT))
              .build()) {
        client.start();
        SimpleHttpResponse response =
            client
                .execute(
                    SimpleRequestBuilder.post(url)
                        .setBody(body, ContentType.APPLICATION_JSON)
                        .build(),
                    null)
                .get();
        return response.getCode() + " " + response.getBodyText();
      } catch (ExecutionException failed) {
        return failed.getCause().getClass().getSimpleName();
      }
    }
    try (CloseableHttpClient client =
        HrrsHttpClients.install(HttpClients.custom().setDefaultRequestConfig(IMPATIENT)).build()) {
      return client.execute(
          ClassicRequestBuilder.post(url).setEntity(body, ContentType.APPLICATION_JSON).build(),
          response -> response.getCode() + " " + EntityUtils.toString(response.getEntity()));
    } catch (IOException failed) {
      return failed.getClass().getSimpleName();
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void callsAndTimeoutsAreRecordedUnchangedAndComeAgainFromStubs(boolean async) throws Exception {
    Path file = directory.resolve("t.csv");
    try (ScriptedServer service =
        new ScriptedServer(
            (request, reply) -> {
              if (!request.target().equals("/silent")) {
                reply.send(201, "receipt");
              }
            })) {
      String charges = service.url() + "/charges?x=1";
      CallScope.enter(CallScope.UNSEEN);
      assertThat(post(async, charges, "{\"a\":1,\"b\":2}")).isEqualTo("201 receipt");

      RecorderSettings settings =
          new RecorderSettings(Map.of("output", file.toString(), "outgoing", "true"));
      RecorderControl control = new RecorderControl() {};
      control.configure(settings);
      Recorder recorder =
          new Recorder(settings, null, control.power(), control.counters(), record -> record);
      control.attach(recorder, "");
      control.setEnabled(true);
      CallScope.enter(null);
      assertThat(post(async, charges, "{\"a\":1,\"b\":2}")).isEqualTo("201 receipt");
      assertThat(post(async, service.url() + "/silent", "{}")).isEqualTo("SocketTimeoutException");
      await().until(() -> control.flush() && control.getRecorded() == 2);
      control.detach();
      recorder.close();
      assertThat(service.requests().get(1)).isEqualTo(service.requests().get(0));
      assertThat(Traffic.readAll(Records.read(file)))
          .extracting(
              HttpRequestRecord::uri,
              HttpRequestRecord::direction,
              record -> record.response().status())
          .containsExactly(
              tuple("/charges?x=1", Direction.OUTGOING, 201),
              tuple("/silent", Direction.OUTGOING, 504));

      // Redaction and matching need it, and the client adds it late.
      assertThat(Traffic.readAll(Records.read(file)).get(0).headers().first("Content-Type"))
          .startsWith("application/json");

      control.configure(new RecorderSettings(Map.of("stubs", file.toString())));
      assertThat(post(async, charges, "{\"b\":2,\"a\":1}")).isEqualTo("201 receipt");
      assertThat(post(async, charges, "{\"b\":3,\"a\":1}")).startsWith("502").contains("$.b");
      assertThat(post(async, service.url() + "/silent", "{}")).isEqualTo("SocketTimeoutException");
      assertThat(service.requests()).hasSize(3);
    }
  }
}
