package dev.hrrs.system.applications;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.SoftAssertions.assertSoftly;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.records.Records;
import dev.hrrs.testing.Program;
import dev.hrrs.testing.Traffic;
import java.io.IOException;
import java.net.URLEncoder;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** A file of recorded traffic, and what a replay of it must achieve. */
record Recording(Path file) {
  /** How often a build is compared with itself. */
  static final int COMPARISONS = Integer.getInteger("comparisons", 3);

  private static final Pattern FINDING =
      Pattern.compile(
          "(?m)^.*?  (.*), in \\d+ requests?, such as .*\\R {2}baseline +(.*)\\R {2}candidate"
              + " +(.*)");

  List<HttpRequestRecord> records() throws IOException {
    return Traffic.readAll(Records.read(file));
  }

  /** Asserts that no password, cookie or address that was used is left, and that inspect agrees. */
  Recording redacted(Path directory, String... addresses) throws IOException, InterruptedException {
    Path output = directory.resolve("redacted.jsonl");
    Program.Result result =
        Program.jar(
                directory,
                "hrrs",
                "distill",
                "-i",
                file,
                "-o",
                output,
                "--redact=credentials",
                "--redact=pii")
            .await();
    assertThat(result.code()).as(result.err()).isZero();
    Recording redacted = new Recording(output);

    Set<String> secrets = new HashSet<>(List.of(addresses));
    secrets.add(Account.ALICE.password());
    secrets.add(Account.BOB.password());
    for (HttpRequestRecord record : records()) {
      record.headers().all("Cookie").stream()
          .flatMap(header -> Stream.of(header.split("; ", -1)))
          .forEach(cookie -> secrets.add(cookie.substring(cookie.indexOf('=') + 1)));
      record
          .headers()
          .all("Authorization")
          .forEach(header -> secrets.add(header.substring(header.indexOf(' ') + 1)));
    }
    String before = text();
    String after = redacted.text();
    assertThat(secrets)
        .hasSizeGreaterThan(addresses.length + 3)
        .allMatch(secret -> isIn(before, secret));
    assertThat(secrets).noneMatch(secret -> isIn(after, secret));
    assertThat(inspect().code()).isOne();
    Program.Result inspection = redacted.inspect();
    assertThat(inspection.code()).as(inspection.out()).isZero();
    return redacted;
  }

  private Program.Result inspect() throws IOException, InterruptedException {
    return Program.jar(file.getParent(), "hrrs", "inspect", "-i", file, "--fail-on-secrets")
        .await();
  }

  private String text() throws IOException {
    StringBuilder text = new StringBuilder();
    for (HttpRequestRecord record : records()) {
      text.append(record.uri()).append(record.headers()).append(record.payload().text());
      if (record.response() != null) {
        text.append(record.response().headers()).append(record.response().payload().text());
      }
    }
    return text.toString();
  }

  private static boolean isIn(String text, String secret) {
    return text.contains(secret) || text.contains(URLEncoder.encode(secret, UTF_8));
  }

  /** As {@link #assertReplayAdds}, but each upload arrives as another file of its size. */
  void assertReplayAddsWithStandIns(List<String> added, ApplicationInstance target, Object... flags)
      throws IOException, InterruptedException, SQLException {
    Program.Result result = replay(target, flags);
    assertThat(target.contents())
        .doesNotContainAnyElementsOf(
            added.stream().filter(row -> row.contains(" bytes, ")).toList())
        .map(Upload::withoutDigest)
        .containsExactlyInAnyOrderElementsOf(added.stream().map(Upload::withoutDigest).toList());
    assertThat(result.code()).as("exit code of:%n%s%s", result.out(), result.err()).isZero();
  }

  /**
   * Replays this, and asserts that every request was sent and answered as recorded, that the target
   * gained exactly these contents, and that the rows it had before are untouched.
   */
  void assertReplayAdds(List<String> added, ApplicationInstance target, Object... flags)
      throws IOException, InterruptedException, SQLException {
    List<String> expected = new ArrayList<>(target.contents());
    expected.addAll(added);
    List<String> rowsBefore = target.rowsWithIds();

    Program.Result result = replay(target, flags);

    List<String> contents = target.contents();
    List<String> changedRows = new ArrayList<>(rowsBefore);
    changedRows.removeAll(target.rowsWithIds());
    assertSoftly(
        softly -> {
          softly.assertThat(changedRows).as("other people's rows, changed or deleted").isEmpty();
          softly
              .assertThat(contents)
              .as("the database")
              .containsExactlyInAnyOrderElementsOf(expected);
          softly
              .assertThat(result.code())
              .as("exit code of:%n%s%s", result.out(), result.err())
              .isZero();
        });
  }

  /** Compares three instances, and returns the lines of the report that name a finding. */
  List<String> findings(
      ApplicationInstance first, ApplicationInstance second, ApplicationInstance candidate)
      throws IOException, InterruptedException {
    Program.Result result =
        Program.jar(
                file.getParent(),
                "hrrs",
                "diff",
                "-i",
                file,
                "--timeout",
                "60s",
                "--allow-mismatches",
                "0",
                "--baseline",
                first.url(),
                "--baseline",
                second.url(),
                "--candidate",
                candidate.url())
            .await();
    List<String> findings =
        FINDING
            .matcher(result.out())
            .results()
            .map(found -> found.group(1) + " " + found.group(2) + " > " + found.group(3))
            .toList();
    assertThat(result.code())
        .as("exit code of:%n%s%s", result.out(), result.err())
        .isEqualTo(findings.isEmpty() ? 0 : 1);
    assertThat(result.out())
        .contains("Compared the status and headers of " + records().size() + " requests");
    return findings;
  }

  private Program.Result replay(ApplicationInstance target, Object... flags)
      throws IOException, InterruptedException {
    List<HttpRequestRecord> records = records();
    // A browser asks for a favicon, which is not there.
    long recordedErrors =
        records.stream()
            .filter(record -> record.response() != null && record.response().status() >= 400)
            .count();
    List<Object> arguments = new ArrayList<>();
    Collections.addAll(arguments, "replay", "-i", file, "--target", target.url());
    // An instance that has just started is slow on a busy machine.
    Collections.addAll(arguments, "--timeout", "60s");
    Collections.addAll(arguments, "--fail-if", "mismatches>0");
    Collections.addAll(arguments, "--fail-if", "errors>" + recordedErrors);
    Collections.addAll(arguments, "--fail-if", "requests<" + records.size());
    Collections.addAll(arguments, flags);
    return Program.jar(file.getParent(), "hrrs", arguments.toArray()).await();
  }
}
