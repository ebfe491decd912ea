package dev.hrrs.system;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.records.Records;
import dev.hrrs.testing.Prerequisites;
import dev.hrrs.testing.Program;
import dev.hrrs.testing.Traffic;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.io.TempDir;

/** Runs lines of bash in a directory, where {@code hrrs} is the packaged jar in a 256 MB heap. */
abstract class Shell {
  @TempDir Path directory;

  List<String> compilerFlags() {
    return Program.compilerFlags();
  }

  private String expand(String line) throws IOException {
    return line.replaceFirst(
        "\\bhrrs ",
        "'"
            + Program.JAVA
            + "' "
            + String.join(" ", compilerFlags())
            + " -Xmx256m -XX:-UsePerfData '"
            + String.join("' '", Program.jarFlags("hrrs"))
            + "' ");
  }

  /** The process is the JVM itself, so that it gets the signals. */
  Program start(String call) throws IOException {
    return Program.start(directory, Prerequisites.program("bash"), "-c", "exec " + expand(call));
  }

  Program.Result run(String line) throws IOException, InterruptedException {
    Program.Result result =
        Program.start(
                directory, Prerequisites.program("bash"), "-o", "pipefail", "-c", expand(line))
            .await();
    assertThat(result.err()).doesNotContain("Exception", "internal error", "\tat ");
    return result;
  }

  void store(String name, List<HttpRequestRecord> records) throws IOException {
    Traffic.write(Records.write(directory.resolve(name)), records);
  }

  List<HttpRequestRecord> load(String name) throws IOException {
    return Traffic.readAll(Records.read(directory.resolve(name)));
  }
}
