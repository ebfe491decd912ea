package dev.hrrs.system.applications;

import static dev.hrrs.system.applications.Account.ALICE;
import static dev.hrrs.system.applications.Account.BOB;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Two users' work in Django's admin is recorded from Chromium, and replayed on other instances. */
class DjangoAdminIT {
  private static final Upload ALICES_COVER = new Upload("anarres.png");
  private static final Upload BOBS_COVER = new Upload("venice.png");

  @TempDir static Path scratch;
  private static Recording recording;
  private static List<String> recordedContents;

  @BeforeAll
  static void recordTwoUsers() throws Exception {
    try (DjangoInstance site = new DjangoInstance(scratch, StartingRows.NONE, ALICE, BOB);
        RecordingProxy proxy = new RecordingProxy("django.jsonl", site.url())) {
      try (DjangoAdminUser alice = new DjangoAdminUser(scratch, ALICE);
          DjangoAdminUser bob = new DjangoAdminUser(scratch, BOB)) {
        alice.logIn(proxy.url());
        bob.logIn(proxy.url());
        alice.addAuthor("Ursula Le Guin", "ursula+books@anarres.test");
        bob.addAuthor("Italo Calvino", "italo@venice.test");
        // The numbers of copies equal ids in the same forms, and must not change with them.
        bob.addBook("Invisible Towns", "Italo Calvino", 2);
        alice.addBook("The Dispossessed", "Ursula Le Guin", 1);
        alice.addBook("Abandoned draft", "Ursula Le Guin", 3);
        bob.addBook("Entered by mistake", "Italo Calvino", 4);
        alice.uploadCover("The Dispossessed", ALICES_COVER.writeTo(scratch));
        bob.renameBook("Invisible Towns", "Invisible Cities");
        alice.deleteBookOnItsPage("Abandoned draft");
        bob.uploadCover("Invisible Cities", BOBS_COVER.writeTo(scratch));
        alice.renameAuthor("Ursula Le Guin", "Ursula K. Le Guin");
        bob.deleteBookFromTheList("Entered by mistake");
        alice.logOut();
        bob.logOut();
      }
      recording = proxy.finish();
      recordedContents = site.contents();
    }
  }

  /** What the recorded work leaves behind, with these accounts in the two users' places. */
  private static List<String> workOf(Account alice, Account bob) {
    return """
    author | Ursula K. Le Guin
    author | Italo Calvino
    book | The Dispossessed | Ursula K. Le Guin | 1 | anarres.png
    book | Invisible Cities | Italo Calvino | 2 | venice.png
    file | %3$s
    file | %4$s
    has logged in | %1$s
    log | %1$s | added | Ursula Le Guin
    log | %1$s | added | The Dispossessed
    log | %1$s | added | Abandoned draft
    log | %1$s | changed | The Dispossessed
    log | %1$s | deleted | Abandoned draft
    log | %1$s | changed | Ursula K. Le Guin
    has logged in | %2$s
    log | %2$s | added | Italo Calvino
    log | %2$s | added | Invisible Towns
    log | %2$s | added | Entered by mistake
    log | %2$s | changed | Invisible Cities
    log | %2$s | changed | Invisible Cities
    log | %2$s | deleted | Entered by mistake
    """
        .formatted(
            alice.username(), bob.username(), ALICES_COVER.description(), BOBS_COVER.description())
        .lines()
        .toList();
  }

  @Test
  void theRecordedInstanceHoldsTheUsersWork() {
    assertThat(recordedContents).containsExactlyInAnyOrderElementsOf(workOf(ALICE, BOB));
  }

  @ParameterizedTest(name = "starting rows {0}, --speed {1}")
  @CsvSource({"NONE,1", "NONE,max", "OTHER_PEOPLES,1", "OTHER_PEOPLES,max"})
  void aReplayRepeatsThatWorkAndTouchesNothingElse(StartingRows rows, String speed)
      throws Exception {
    try (DjangoInstance target = new DjangoInstance(scratch, rows, ALICE, BOB)) {
      recording.assertReplayAdds(workOf(ALICE, BOB), target, "--speed", speed);
    }
  }

  @Test
  void aRedactedRecordingReplaysWithTestAccounts() throws Exception {
    Recording redacted =
        recording.redacted(scratch, "ursula+books@anarres.test", "italo@venice.test");
    Account first = new Account("tester1", "first secret & more");
    Account second = new Account("tester2", "second+secret");
    Path accounts =
        Files.write(
            scratch.resolve("accounts.csv"),
            List.of(
                "username,password",
                first.username() + "," + first.password(),
                second.username() + "," + second.password()));
    try (DjangoInstance target = new DjangoInstance(scratch, StartingRows.NONE, first, second)) {
      redacted.assertReplayAddsWithStandIns(workOf(first, second), target, "--accounts", accounts);
    }
  }

  @Test
  void repeatedComparisonsOfOneBuildFindNothing() throws Exception {
    try (DjangoInstance first = new DjangoInstance(scratch, StartingRows.NONE, ALICE, BOB);
        DjangoInstance second = new DjangoInstance(scratch, StartingRows.NONE, ALICE, BOB);
        DjangoInstance third = new DjangoInstance(scratch, StartingRows.NONE, ALICE, BOB)) {
      for (int run = 1; run <= Recording.COMPARISONS; run++) {
        assertThat(recording.findings(first, second, third)).as("run %d", run).isEmpty();
      }
    }
  }

  @Test
  void aLabelASettingInAScriptAndARedirectAreEachFoundOnce() throws Exception {
    try (DjangoInstance first = new DjangoInstance(scratch, StartingRows.NONE, ALICE, BOB);
        DjangoInstance second = new DjangoInstance(scratch, StartingRows.NONE, ALICE, BOB);
        DjangoInstance next = DjangoInstance.nextBuild(scratch, ALICE, BOB)) {
      assertThat(recording.findings(first, second, next))
          .satisfiesExactlyInAnyOrder(
              label -> assertThat(label).contains("form#book_form", "Cover: > Jacket:"),
              setting -> assertThat(setting).contains("FIRST_DAY_OF_WEEK"),
              redirect ->
                  assertThat(redirect)
                      .isEqualTo("headers.location  value /admin/library/book/ > /admin/"));
    }
  }
}
