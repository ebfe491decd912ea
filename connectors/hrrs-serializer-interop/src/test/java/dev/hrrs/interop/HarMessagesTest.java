package dev.hrrs.interop;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.ReadOptions;
import dev.hrrs.api.Skip;
import dev.hrrs.records.Records;
import dev.hrrs.testing.Traffic;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class HarMessagesTest {
  @Test
  void messagesFollowTheirUpgradeInTheOrderOfTimeAndADamagedOneIsNamed(@TempDir Path directory)
      throws IOException {
    Path file =
        Files.writeString(
            directory.resolve("chat.har"),
            """
            {"log":{"entries":[
            {"startedDateTime":"2026-01-01T00:00:00Z","request":{"method":"GET","url":"wss://chat.test/room?a=1"},"_webSocketMessages":[
              {"type":"send","time":1767225599.5,"opcode":1,"data":"caf\u00e9"},
              {"type":"receive","time":1767225601,"opcode":9,"data":""},
              {"type":"receive","time":1767225602,"opcode":2,"data":"!"},
              {"type":"receive","time":1767229200.25,"opcode":2,"data":"aGk="}]},
            {"startedDateTime":"2026-01-01T00:10:00Z","request":{"method":"GET","url":"https://chat.test/"}}]}}\
            """);
    List<Skip> skips = new ArrayList<>();

    List<HttpRequestRecord> records =
        Traffic.readAll(
            Records.read(
                List.of(file.toString()), ReadOptions.DEFAULTS.withSkipHandler(skips::add)));

    assertThat(records)
        .map(
            record ->
                String.join(
                    " ",
                    record.scheme(),
                    record.method(),
                    record.uri(),
                    record.parent(),
                    "" + record.direction(),
                    record.payload().text()))
        .containsExactly(
            "https GET /room?a=1 null null ",
            "wss TEXT /room?a=1 1 null caf\u00e9",
            "https GET / null null ",
            "wss BINARY /room?a=1 1 PUSH hi");
    assertThat(records)
        .map(HttpRequestRecord::timestamp)
        .isSorted()
        .endsWith(Instant.parse("2026-01-01T01:00:00.25Z"));
    assertThat(skips)
        .singleElement()
        .extracting(Skip::detail)
        .asString()
        .startsWith("entry 1: WebSocket message 3: ");
  }
}
