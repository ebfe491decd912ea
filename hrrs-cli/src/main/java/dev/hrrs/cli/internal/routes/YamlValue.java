package dev.hrrs.cli.internal.routes;

import static java.util.Objects.requireNonNull;

import dev.hrrs.api.spi.Text;
import dev.hrrs.records.spi.SecretValues;
import dev.hrrs.records.spi.TextFiles;
import java.io.IOException;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.snakeyaml.engine.v2.api.LoadSettings;
import org.snakeyaml.engine.v2.api.lowlevel.Compose;
import org.snakeyaml.engine.v2.exceptions.Mark;
import org.snakeyaml.engine.v2.exceptions.MarkedYamlEngineException;
import org.snakeyaml.engine.v2.exceptions.YamlEngineException;
import org.snakeyaml.engine.v2.nodes.MappingNode;
import org.snakeyaml.engine.v2.nodes.Node;
import org.snakeyaml.engine.v2.nodes.NodeTuple;
import org.snakeyaml.engine.v2.nodes.ScalarNode;
import org.snakeyaml.engine.v2.nodes.SequenceNode;

/**
 * A value of a YAML file, with its place. Every scalar is the text that was typed, so that {@code
 * 007} or {@code no} is never taken for anything else.
 *
 * @param document all of the file's text
 * @param key what it stands under
 * @param line that of its key, or its own in a list
 */
record YamlValue(Path file, String document, int line, String key, Node node) {
  static YamlValue read(Path file) throws IOException {
    return parse(file, TextFiles.read(file));
  }

  static YamlValue parse(Path file, String text) {
    try {
      Node root =
          new Compose(LoadSettings.builder().setLabel(file.toString()).build())
              .composeString(text)
              .orElseThrow(() -> new IllegalArgumentException(file + ": it is empty"));
      return new YamlValue(file, text, lineOf(root), "the file", root);
    } catch (MarkedYamlEngineException invalid) {
      int line = invalid.getProblemMark().map(Mark::getLine).orElse(0);
      boolean tabbed = text.lines().skip(line).findFirst().orElse("").matches(" *\t.*");
      throw new IllegalArgumentException(
          file
              + ":"
              + (line + 1)
              + ": "
              + (tabbed
                  ? "the line is indented with a tab; YAML takes only spaces"
                  : invalid.getProblem().contains("TAB")
                      ? "YAML takes no tab here; use spaces"
                      : "not valid YAML: "
                          + invalid.getProblem()
                          + ". A value with ': ' in it, or that starts with a sign, needs quotes"),
          invalid);
    } catch (YamlEngineException invalid) {
      throw new IllegalArgumentException(
          file + ": not valid YAML: " + Text.cause(invalid), invalid);
    } catch (StackOverflowError tooDeep) {
      throw new IllegalArgumentException(file + ": it is nested too deep", tooDeep);
    }
  }

  private static int lineOf(Node node) {
    return node.getStartMark().map(Mark::getLine).orElse(0) + 1;
  }

  String place() {
    return file + ":" + line;
  }

  /** What its paths are relative to. */
  Path directory() {
    return requireNonNull(file.toAbsolutePath().getParent());
  }

  IllegalArgumentException invalid(String why) {
    return new IllegalArgumentException(place() + ": " + why);
  }

  boolean isMapping() {
    return node instanceof MappingNode;
  }

  /** In the file's order. */
  Map<String, YamlValue> entries() {
    if (!(node instanceof MappingNode mapping)) {
      throw invalid(key + " needs keys under it, each on an indented line as 'key: value'");
    }
    Map<String, YamlValue> entries = new LinkedHashMap<>();
    for (NodeTuple pair : mapping.getValue()) {
      String name =
          new YamlValue(file, document, lineOf(pair.getKeyNode()), "a key", pair.getKeyNode())
              .text();
      YamlValue value =
          new YamlValue(file, document, lineOf(pair.getKeyNode()), name, pair.getValueNode());
      YamlValue earlier = entries.put(name, value);
      if (earlier != null) {
        throw value.invalid(
            Text.quote(name)
                + " is given twice, first on line "
                + earlier.line
                + "; several values go into a list, as [a, b]");
      }
    }
    return entries;
  }

  /** Any other key is refused. */
  Map<String, YamlValue> entries(String... known) {
    Map<String, YamlValue> entries = entries();
    for (YamlValue entry : entries.values()) {
      if (!List.of(known).contains(entry.key)) {
        throw entry.invalid(
            Text.quote(entry.key)
                + " is not a key of "
                + key
                + ", which has "
                + String.join(", ", known));
      }
    }
    return entries;
  }

  /** The items of a list, or the value alone. */
  List<YamlValue> items() {
    return node instanceof SequenceNode list
        ? list.getValue().stream()
            .map(item -> new YamlValue(file, document, lineOf(item), key, item))
            .toList()
        : List.of(this);
  }

  String text() {
    if (!(node instanceof ScalarNode scalar)) {
      throw invalid(
          key
              + " takes one plain value; put quotes around one that has ': ' in it, or starts with"
              + " [ or {");
    }
    if (scalar.getValue().isEmpty()) {
      throw invalid(key + " has no value; one that starts with # needs quotes");
    }
    return scalar.getValue();
  }

  /** Whether a # that looks like a part of the value has made the rest of its line a comment. */
  boolean isCutByComment() {
    Mark end = node.getEndMark().orElse(null);
    return end != null
        && node instanceof ScalarNode scalar
        && scalar.isPlain()
        && document
            .lines()
            .skip(end.getLine())
            .findFirst()
            .filter(
                text ->
                    text.length() > end.getColumn()
                        && text.substring(end.getColumn()).matches("\\s+#\\S.*"))
            .isPresent();
  }

  <T> T as(Function<String, T> parser) {
    String text = text();
    try {
      return parser.apply(text);
    } catch (IllegalArgumentException unreadable) {
      throw invalid(key + ": " + Text.cause(unreadable));
    }
  }

  Path path() {
    return as(directory()::resolve);
  }

  /** It may be {@code env:NAME} or {@code file:PATH}. */
  String secret() throws IOException {
    return SecretValues.resolve(place() + ": " + key, RelativePaths.inSecret(text(), directory()));
  }
}
