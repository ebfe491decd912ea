package dev.hrrs.example.spring;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hrrs.testing.Prerequisites;
import dev.hrrs.testing.Program;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

class TutorialIT {
  @Test
  @Timeout(value = 6, unit = TimeUnit.MINUTES)
  void itsCommandsFindBothBugs(@TempDir Path directory) throws Exception {
    Prerequisites.program("curl");
    Path root = Prerequisites.projectRoot();
    // The first block is the build.
    String script =
        Pattern.compile("(?ms)^```sh\n(.*?)^```")
            .matcher(Files.readString(root.resolve("docs/tutorial.md")))
            .results()
            .skip(1)
            .map(block -> block.group(1))
            .collect(Collectors.joining());
    Set<Integer> free = new LinkedHashSet<>();
    while (free.size() < 5) {
      free.add(Prerequisites.freePort());
    }
    List<Integer> ports = List.copyOf(free);
    List<String> shown = List.of("9090", "8080", "8081", "8082", "8083");
    script =
        Pattern.compile(String.join("|", shown))
            .matcher(script)
            .replaceAll(port -> ports.get(shown.indexOf(port.group())).toString());
    try (Program shell =
        Program.start(
            directory,
            Prerequisites.program("env"),
            "TMPDIR=" + directory,
            "XDG_CACHE_HOME=/dev/null",
            "no_proxy=*",
            "JDK_JAVA_OPTIONS=" + String.join(" ", Program.compilerFlags()),
            Prerequisites.program("bash"),
            "-c",
            "cd \"$0\"\n"
                + script.replace("--fail-on-secrets", "--fail-on-secrets; echo \"secrets $?\""),
            root)) {
      Program.Result result = shell.await();
      assertThat(result.out())
          .as(result.toString())
          .contains("secrets 0", "exit code 1", "$.cents", "called twice");
    }
  }
}
