package dev.hrrs.system.applications;

import static dev.hrrs.system.applications.Account.ALICE;
import static dev.hrrs.system.applications.Account.BOB;
import static org.assertj.core.api.Assertions.assertThat;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.testing.ScriptedServer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Two users log in to Spring Authorization Server with PKCE, and work with its tokens. That is
 * recorded from Chromium, and replayed on other instances.
 */
class AuthorizationServerIT {
  private static final Upload ALICES_FILE = new Upload("roadmap.png");
  private static final Upload BOBS_FILE = new Upload("receipt.png");
  private static final List<String> WORK =
      List.of(
          "audit | alice | logged in",
          "note | alice | Plan the spring release | 1",
          "attachment | alice | Plan the spring release | " + ALICES_FILE.description(),
          "audit | alice | logged out",
          "audit | bob | logged in",
          "note | bob | Claim travel expenses | 3",
          "attachment | bob | Claim travel expenses | " + BOBS_FILE.description(),
          "audit | bob | logged out");

  @TempDir static Path scratch;
  private static Recording recording;
  private static List<String> recordedContents;

  @BeforeAll
  static void recordTwoUsers() throws Exception {
    int port = ScriptedServer.closedPort();
    try (RecordingProxy proxy = new RecordingProxy("oauth.jsonl", "http://localhost:" + port);
        NotesInstance site = NotesInstance.startBehind(proxy, scratch, port)) {
      try (NotesUser alice = new NotesUser(scratch, ALICE);
          NotesUser bob = new NotesUser(scratch, BOB)) {
        alice.logIn(proxy.url());
        bob.logIn(proxy.url());
        // The priorities equal the notes' ids, and must not change with them.
        alice.add("Plan the release", 1);
        bob.add("Entered by mistake", 2);
        bob.add("Claim expenses", 3);
        alice.add("Ask carol@notes.test", 4);
        alice.rename("Plan the release", "Plan the spring release");
        bob.attach("Claim expenses", BOBS_FILE.writeTo(scratch));
        alice.attach("Plan the spring release", ALICES_FILE.writeTo(scratch));
        bob.rename("Claim expenses", "Claim travel expenses");
        alice.delete("Ask carol@notes.test");
        bob.delete("Entered by mistake");
        alice.logOut();
        bob.logOut();
      }
      recording = proxy.finish();
      recordedContents = site.contents();
    }
  }

  @Test
  void theRecordedInstanceHoldsTheUsersWork() {
    assertThat(recordedContents).containsExactlyInAnyOrderElementsOf(WORK);
  }

  @Test
  void theRecordedLoginsUsePkce() throws Exception {
    assertThat(recording.records())
        .extracting(HttpRequestRecord::uri)
        .filteredOn(uri -> uri.startsWith("/oauth2/authorize?"))
        .isNotEmpty()
        .allMatch(uri -> uri.contains("code_challenge_method=S256"));
  }

  @ParameterizedTest(name = "starting rows {0}, --speed {1}")
  @CsvSource({"NONE,1", "NONE,max", "OTHER_PEOPLES,1", "OTHER_PEOPLES,max"})
  void aReplayRepeatsThatWorkAndTouchesNothingElse(StartingRows rows, String speed)
      throws Exception {
    try (NotesInstance target = NotesInstance.start(scratch, rows)) {
      recording.assertReplayAdds(WORK, target, "--speed", speed);
    }
  }

  @Test
  void aRedactedRecordingReplaysWithTestAccounts() throws Exception {
    Recording redacted = recording.redacted(scratch, "carol@notes.test");
    Path accounts =
        Files.write(
            scratch.resolve("accounts.csv"),
            List.of(
                "username,password",
                ALICE.username() + "," + ALICE.password(),
                BOB.username() + "," + BOB.password()));
    try (NotesInstance target = NotesInstance.start(scratch, StartingRows.NONE)) {
      redacted.assertReplayAddsWithStandIns(WORK, target, "--accounts", accounts);
    }
  }

  @Test
  void repeatedComparisonsOfOneBuildFindNothing() throws Exception {
    try (NotesInstance first = NotesInstance.start(scratch, StartingRows.NONE);
        NotesInstance second = NotesInstance.start(scratch, StartingRows.NONE);
        NotesInstance third = NotesInstance.start(scratch, StartingRows.NONE)) {
      for (int run = 1; run <= Recording.COMPARISONS; run++) {
        assertThat(recording.findings(first, second, third)).as("run %d", run).isEmpty();
      }
    }
  }

  @Test
  void aNumberInJsonIsFoundOnce() throws Exception {
    try (NotesInstance first = NotesInstance.start(scratch, StartingRows.NONE);
        NotesInstance second = NotesInstance.start(scratch, StartingRows.NONE);
        NotesInstance next = NotesInstance.nextBuild(scratch)) {
      assertThat(recording.findings(first, second, next))
          .containsExactly("$.keptDays  value 30 > 31");
    }
  }
}
