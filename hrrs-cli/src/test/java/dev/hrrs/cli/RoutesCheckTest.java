package dev.hrrs.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.hrrs.cli.internal.routes.RoutesFile;
import dev.hrrs.testing.Docs;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What {@code hrrs run --check} finds. In these files, a bar is a line break. */
class RoutesCheckTest {
  @TempDir Path directory;

  private RoutesFile read(String text) throws IOException {
    return RoutesFile.read(
        Files.writeString(directory.resolve("r.yaml"), text.replace('|', '\n')),
        RunCommand.COMMANDS);
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = " => ",
      quoteCharacter = '`',
      value = {
        "routes:| a:|  input: x|  telegrm: be1 => 4: 'telegrm' is not a key of a distill route; did"
            + " you mean telegram?",
        "routes:| a:|  inputs: x => 3: 'inputs' is not a key of a distill route; did you mean"
            + " input?",
        "route:| a: b => 1: 'route' is not a key of the file",
        "routes:| a:|  input: x|  output: route://b| b:|  output: route://a => 6: the routes form a"
            + " cycle: b -> a -> b",
        "routes:| a:|  input: udp://:9|  output: udp://localhost:9 => 4: the routes form a cycle: a"
            + " -> a",
        "control: 81|routes:| a:|  input: raw-tcp://0.0.0.0:81|  output: y => 4: TCP port 81 is"
            + " used twice",
        "routes:| a:|  input: x|  output: y| b:|  input: x|  output: ./y => 7: ",
        "routes:| a:|  input: x|  output: route://c => 4: there is no route 'c'",
        "routes:| a:|  output: y => 2: the route a has no input",
        "routes:| a:|  input: x|  input: y => 4: 'input' is given twice",
        "routes:|\ta: b => 2: the line is indented with a tab",
        "routes:| a:|  input: x|  output: y|  telegram: ustr => 5: route a: --telegram: ustr cannot"
            + " be last",
        "routes:| a:|  input: x|  output: y|  rotate-size: big => 5: route a: ",
        "routes:| a:|  input: x|  output: y|  script: none.js => 5: route a: ",
        "routes:| a:|  output: y|  input: mqtt://u:pw-1@h => 4: route a: mqtt://h: name what to"
            + " subscribe to",
        "routes:| a:|  input: x|  output: nosuch://h => 4: route a: no store",
        "routes:| a:|  input: x|  strict: yes => 4: strict: 'yes' is not true or false",
        "routes:| a:|  input: x|  format: [har, gor] => 4: format takes one value",
        "routes:| a:|  input: x|  output: y|  telegram: be1#a,be1 #b => 5: after a space",
        "routes:| a: {input: 'mqtt://h/a/+', output: 'mqtt://h/b'}| b: {input: 'mqtt://h', topic:"
            + " b, output: 'mqtt://h/a/1'} => 3: the routes form a cycle",
        "routes:| a: {input: 'mqtt://h/a', client-id: c, output: x}| b: {input: 'mqtt://h/b',"
            + " client-id: c, output: y} => 3: this client id",
        "routes:| a:|  input: x|  output: influx://h/d&token=pw-1 => 4: route a: influx://h/d: its"
            + " parameters",
        "routes:| a:|  input: x|  table: t|  output: jdbc:postgresql://h/d&password=pw-1 => 5:"
            + " route a: jdbc:postgresql://h/d: a JDBC URL",
        "control: 0.0.0.0:81 => 1: control is beyond loopback, so it needs a token",
        "mqtt-broker: 0.0.0.0:81 => 1: the broker is beyond loopback"
      })
  void aFaultIsNamedWithItsLine(String text, String message) {
    assertThatThrownBy(() -> read(text))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining("r.yaml:" + message)
        .hasMessageNotContaining("pw-1");
  }

  @Test
  void howAFileWasSavedMakesNoDifference() throws IOException {
    String text =
        "routes:| a:|  input: udp://:9|  output: [reply://, route://b]| b:|  enabled: false| "
            + " output: influx://u:pw@h/db|";
    String graph = read(text).describe();
    assertThat(graph.lines())
        .containsExactly(
            "a: distill",
            "  <- udp://:9",
            "  -> reply://",
            "  -> route://b",
            "b: distill, not enabled",
            "  <- route a",
            "  -> influx://h/db");
    assertThat(read("\ufeff" + text.replace("|", "\r|")).describe()).isEqualTo(graph);
    Files.delete(directory.resolve("r.yaml"));
    Files.writeString(
        directory.resolve("1.yml"),
        text.substring(0, text.indexOf(" b:")).replace('|', '\n'),
        StandardCharsets.UTF_16);
    Files.writeString(
        directory.resolve("2.yaml"),
        ("routes:|" + text.substring(text.indexOf(" b:"))).replace('|', '\n'));
    assertThat(RoutesFile.read(directory, RunCommand.COMMANDS).describe()).isEqualTo(graph);
  }

  /** The manual's files name no script, and so stand alone. */
  @Test
  void theFilesInTheManualAreValid() throws IOException {
    assertThat(
            Docs.blocks("yaml").stream()
                .filter(block -> block.contains("routes:") && !block.contains("env:"))
                .toList())
        .isNotEmpty()
        .allSatisfy(block -> assertThat(read(block).routes()).isNotEmpty());
  }
}
