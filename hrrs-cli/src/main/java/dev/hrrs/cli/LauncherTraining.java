package dev.hrrs.cli;

import dev.hrrs.api.Headers;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.HttpRequestRecordWriter;
import dev.hrrs.api.Payload;
import dev.hrrs.api.RecordedResponse;
import dev.hrrs.cli.internal.process.Launcher;
import dev.hrrs.records.Records;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;

/**
 * Goes through the start of the usual commands, so that {@code bin/hrrs} can list the classes that
 * are worth archiving, and saves the help pages. It sends nothing.
 */
final class LauncherTraining {
  private LauncherTraining() {}

  /** Takes an empty directory to write to. */
  public static void main(String[] arguments) throws IOException {
    String first = Path.of(arguments[0], "first.csv").toString();
    String second = Path.of(arguments[0], "second.csv.gz").toString();
    try (HttpRequestRecordWriter writer = Records.write(first)) {
      Headers json = Headers.of("Content-Type", "application/json");
      writer.write(
          HttpRequestRecord.builder()
              .id("1")
              .timestamp(Instant.EPOCH)
              .method("POST")
              .uri("/?a=1")
              .headers(json)
              .payload(Payload.of("{\"password\":\"a\"}"))
              .response(RecordedResponse.of(200, json, Payload.of("{}")))
              .build());
    }
    for (List<String> words :
        List.of(
            List.of("--help"),
            List.of("replay", "--help"),
            List.of("inspect", "-i", first),
            List.of("distill", "-i", first, "--redact", "credentials", "-o", second),
            List.of("replay", "-i", second, "--target", "http://127.0.0.1", "--dry-run"),
            List.of("gor", "--input-file", first, "--output-null"))) {
      if (Hrrs.whole().execute(words.toArray(String[]::new)) != Launcher.DONE) {
        throw new IOException(words + " failed");
      }
    }
    for (String command : Hrrs.whole().getSubcommands().keySet()) {
      StringWriter page = new StringWriter();
      Hrrs.whole().setOut(new PrintWriter(page)).execute(command, "--help");
      Files.writeString(Path.of(arguments[0], command + ".help"), page.toString());
    }
    Hrrs.main(new String[] {"--version"});
  }
}
