package dev.hrrs.replayer.internal.session;

import dev.hrrs.api.spi.Text;
import dev.hrrs.content.spi.tree.ContentNode;
import dev.hrrs.content.spi.tree.JsonPath;
import dev.hrrs.content.spi.tree.MessageTree;
import dev.hrrs.rules.spi.SafeRegex;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A rule that names a value in responses by hand, where comparing doesn't find it. */
public final class ExtractionRule {
  private static final Pattern SYNTAX = Pattern.compile("(?s)([^=\\s]+)=(regex|json):(.+)");

  private final String name;
  private final Function<MessageTree, List<String>> finder;

  private ExtractionRule(String name, Function<MessageTree, List<String>> finder) {
    this.name = name;
    this.finder = finder;
  }

  /**
   * Reads {@code NAME=regex:RE} or {@code NAME=json:PATH}. A regex is tried on each header, as
   * {@code name: value}, and on the body. Its first group is the value, if it has one.
   */
  public static ExtractionRule parse(String text) {
    Matcher parts = SYNTAX.matcher(text);
    if (!parts.matches()) {
      throw new IllegalArgumentException(
          Text.quote(text) + " is not NAME=regex:RE or NAME=json:PATH");
    }
    if (parts.group(2).equals("json")) {
      JsonPath path = new JsonPath(parts.group(3));
      return new ExtractionRule(
          parts.group(1),
          response -> path.valuesIn(response).stream().map(ContentNode::text).toList());
    }
    SafeRegex regex = new SafeRegex(parts.group(3));
    return new ExtractionRule(parts.group(1), response -> matches(regex, response));
  }

  private static List<String> matches(SafeRegex regex, MessageTree response) {
    List<String> values = new ArrayList<>();
    for (ContentNode root : response.roots()) {
      String text =
          root.kind() == ContentNode.Kind.HEADER ? root.name() + ": " + root.text() : root.text();
      values.addAll(
          regex.run(
              text,
              matcher ->
                  matcher
                      .results()
                      .map(match -> match.group(Math.min(1, match.groupCount())))
                      .toList()));
    }
    return values;
  }

  /** The name, which says where a short value is replaced. */
  String name() {
    return name;
  }

  List<String> valuesIn(MessageTree response) {
    return finder.apply(response).stream()
        .filter(value -> value != null && !value.isEmpty())
        .distinct()
        .toList();
  }
}
