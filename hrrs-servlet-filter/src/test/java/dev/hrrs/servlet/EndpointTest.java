package dev.hrrs.servlet;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.hrrs.testing.WireMessage;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import javax.management.JMX;
import javax.management.MBeanServer;
import javax.management.ObjectName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class EndpointTest extends FilterTest {
  private int status(String methodAndTarget, String... headers) throws IOException {
    return server.call(methodAndTarget, "", headers).status();
  }

  @ParameterizedTest
  @EnumSource(Deployment.On.class)
  void itSwitchesFlushesCountsAndIsNeverRecorded(Deployment.On container) throws Exception {
    deploy(
        container, recording().enabled(false).flushInterval(Duration.ofHours(1)).build(), Map.of());
    assertThat(server.call("GET /hrrs", "").body()).startsWith("{\"enabled\": false,");
    assertThat(status("PUT /hrrs?enabled=true")).isEqualTo(204);
    get("/a", "/hrrs");
    await().until(() -> status("POST /hrrs") == 204 && filter.recorder().getRecorded() == 1);
    assertThat(server.call("GET /hrrs", "").body())
        .matches(
            "\\{\"enabled\": true, \"recorded\": 1, \"filtered\": 0, \"dropped\": \\{\"memory\": 0,"
                + " .*}, \"bytes\": [1-9]\\d+, \"queue\": 0, \"memory\": 0, \"bodiesRemoved\":"
                + " 0}\n");
    assertThat(status("PUT /hrrs?enabled=false")).isEqualTo(204);
    get("/b");
    assertThat(recordedOf(1)).containsExactly("/a");
  }

  @Test
  void aMissingOrMisspeltValueChangesNothing() throws Exception {
    deploy(recording().build());
    for (String query :
        List.of(
            "",
            "enabled=",
            "enabled=flase",
            "enable=false",
            "enabled=true&enabled=false",
            "enabled=false&limit=1",
            "enabled=true&limit=0",
            "enabled=true&duration=5",
            "enabled=true&sample=200%25",
            "enabled=true&limt=1")) {
      assertThat(status("PUT /hrrs?" + query)).as(query).isEqualTo(400);
    }
    assertThat(filter.isEnabled()).isTrue();
    assertThat(status("DELETE /hrrs")).isEqualTo(405);
  }

  @Test
  void aRecordingStopsByItself() throws Exception {
    deploy(recording().enabled(false).build());
    status("PUT /hrrs?enabled=true&limit=2");
    get("/error?409", "/b");
    await().until(() -> !filter.isEnabled());
    get("/c");
    assertThat(recordedOf(2)).containsExactlyInAnyOrder("/error?409", "/b");

    assertThat(status("PUT /hrrs?enabled=true&duration=50ms")).isEqualTo(204);
    await().until(() -> !filter.isEnabled());

    status("PUT /hrrs?enabled=true&sample=0%");
    get("/d");
    assertThat(recordedOf(3)).hasSize(2);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "X-Forwarded-For: 127.0.0.1",
        "Forwarded: for=127.0.0.1",
        "X-Real-IP: 192.0.2.1",
        "Via: 1.1 proxy"
      })
  void aForwardedCallIsRefusedAndToldHowToGetIn(String header) throws Exception {
    deploy(recording().enabled(false).build());
    WireMessage refusal = server.call("PUT /hrrs?enabled=true", "", header);
    assertThat(refusal.status()).isEqualTo(403);
    assertThat(refusal.body()).contains("'token'", "'application-security'");
    assertThat(filter.isEnabled()).isFalse();
  }

  @Test
  void aTokenIsRequiredOfEveryone() throws Exception {
    deploy(recording().token("s3cret").build());
    assertThat(server.call("GET /hrrs", "").body())
        .contains("Authorization: Bearer")
        .doesNotContain("s3cret");
    assertThat(status("GET /hrrs", "Authorization: Bearer s3cre")).isEqualTo(401);
    assertThat(status("GET /hrrs", "Authorization: bearer s3cret", "X-Forwarded-For: 192.0.2.1"))
        .isEqualTo(200);
  }

  @Test
  void theApplicationsSecurityCanDecide() throws Exception {
    deploy(recording().applicationSecurity(true).build());
    assertThat(status("GET /hrrs", "X-Forwarded-For: 192.0.2.1")).isEqualTo(200);
  }

  @Test
  void theMBeanDoesTheSameAndGoesWithTheFilter() throws Exception {
    deploy(recording().enabled(false).build());
    MBeanServer beans = ManagementFactory.getPlatformMBeanServer();
    ObjectName name = new ObjectName("dev.hrrs:type=Recorder,name=/");
    HrrsRecorder bean = JMX.newMXBeanProxy(beans, name, HrrsRecorder.class);
    bean.start("", "1", null);
    get("/a");
    await().until(() -> bean.flush() && bean.getRecorded() == 1);
    assertThat(bean.isEnabled()).isFalse();
    assertThat(bean.getDropped()).containsEntry("output", 0L);
    undeploy();
    assertThat(beans.isRegistered(name)).isFalse();
  }
}
