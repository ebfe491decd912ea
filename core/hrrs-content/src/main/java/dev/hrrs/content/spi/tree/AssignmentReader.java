package dev.hrrs.content.spi.tree;

import dev.hrrs.content.spi.coding.Escaping;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Reads text of no known syntax for rewriting: YAML, properties, dumps, logs and prose. It finds
 * the assignments that are wanted, and the URLs, JSON, markup and encoded runs between them.
 */
final class AssignmentReader {
  private static final int LONGEST_NAME = 100;
  private static final Pattern PRIVATE_KEY =
      Pattern.compile("-----BEGIN [A-Z0-9 ]{0,30}PRIVATE KEY(?: BLOCK)?-----(?:\\s|\\\\[rn])*+");
  private static final Pattern BEARER = Pattern.compile("(?i)bearer[ +]++([\\w.~+/-]{8,}+=*+)");
  private static final Pattern OPTION = Pattern.compile("--([\\w-]{1,100}+) ++(?=[^\\s-])");

  private final TreeBuilder tree;
  private final String text;
  private final boolean yaml;

  /** Kubernetes keeps secrets of any name in one. */
  private final boolean isSecretsManifest;

  /** All before this has been given to nodes, or searched. */
  private int done;

  /** No JSON starts before this, or its search would read the same text again. */
  private int noJsonBefore;

  private int noBearerBefore;

  /** The value of the last {@code name} or {@code key}, which names a {@code value} after it. */
  private String label = "";

  /** In the block under a wanted name, as YAML and dumps have it, every assignment is read. */
  private int blockEnd;

  private @Nullable ContentNode outsideBlock;

  private AssignmentReader(TreeBuilder tree, String text, boolean yaml) {
    this.tree = tree;
    this.text = text;
    this.yaml = yaml;
    this.isSecretsManifest = text.contains("\nkind: Secret") || text.startsWith("kind: Secret");
  }

  static void read(TreeBuilder tree, String text, boolean yaml) {
    AssignmentReader reader = new AssignmentReader(tree, text, yaml);
    for (int at = 0; at < text.length(); at = Math.max(at + 1, reader.done)) {
      reader.readAt(at);
    }
    reader.readGap(text.length());
  }

  private void readAt(int at) {
    if (outsideBlock != null && at >= blockEnd) {
      readGap(at);
      tree.closeUpTo(outsideBlock);
      outsideBlock = null;
    }
    if (at > done && text.charAt(at) > ' ' && " \t(,".indexOf(text.charAt(at - 1)) >= 0) {
      add(ContentNode.Kind.WORD, NamedValue.after(text, done, at));
      if (at < done) {
        return;
      }
    }
    switch (text.charAt(at)) {
      case ':' -> {
        if (text.startsWith("//", at + 1)) {
          readUrl(at);
        } else {
          readAssignment(at);
        }
      }
      case '=' -> readAssignment(at);
      case '{', '[' -> readJson(at);
      case '-' -> readDashes(at);
      case '@' -> add(ContentNode.Kind.VALUE, NamedValue.before(text, done, at));
      case 's' ->
          add(
              ContentNode.Kind.VALUE,
              text.startsWith(":", at + 1) ? NamedValue.ofPhpMember(text, at) : null);
      case 'b', 'B' -> readBearer(at);
      case '/' -> {
        if (at == 0 || " \"'(".indexOf(text.charAt(at - 1)) >= 0) {
          readUrl(at, at);
        }
      }
      default -> {}
    }
  }

  private void add(ContentNode.Kind kind, String name, ValueExtent value, TreeBuilder.Layer layer) {
    readGap(value.from());
    tree.addText(kind, name, text, value.from(), value.to(), value.spelling(), layer);
    done = value.to();
  }

  /** What lies between the nodes may be markup, escaped or encoded. */
  private void readGap(int to) {
    if (to <= done) {
      return;
    }
    String gap = text.substring(done, to);
    Escaping escaping = TextLayers.escapingOf(gap);
    int tag = gap.indexOf('<');
    if (tag >= 0 && !isMarkupText() && TextLayers.hasTag(text, done, to)) {
      tree.addText(
          ContentNode.Kind.VALUE,
          "",
          text,
          done,
          to,
          escaping == Escaping.JSON ? escaping : Escaping.NONE,
          MarkupReader::readHtml);
    } else if (escaping != Escaping.NONE) {
      tree.addText(ContentNode.Kind.VALUE, "", text, done, to, escaping, TextLayers::read);
    } else {
      EncodedRuns.read(tree, text, done, to);
    }
    done = to;
  }

  /** Whether the markup reader has just given this text up, as it does an end tag in a comment. */
  private boolean isMarkupText() {
    return tree.current().kind() == ContentNode.Kind.TEXT
        && tree.current().text().equals(text)
        && text.indexOf('>') < 0;
  }

  private void readUrl(int colon) {
    int start = colon;
    while (start > done && colon - start < 40 && isNamePart(text.charAt(start - 1))) {
      start--;
    }
    readUrl(start, colon);
  }

  private void readUrl(int start, int after) {
    int end = after;
    for (int depth = 0;
        end < text.length() && text.charAt(end) > ' ' && "\"<>\\`".indexOf(text.charAt(end)) < 0;
        end++) {
      depth += text.charAt(end) == '(' ? 1 : text.charAt(end) == ')' ? -1 : 0;
      if (depth < 0 && start > 0 && "('".indexOf(text.charAt(start - 1)) >= 0) {
        break;
      }
    }
    while (end > after && ".,;:)]}'".indexOf(text.charAt(end - 1)) >= 0) {
      end--;
    }
    if (end - after > 3) {
      Escaping escaping =
          text.substring(start, end).contains("&amp;") ? Escaping.MARKUP : Escaping.NONE;
      add(ContentNode.Kind.VALUE, "", new ValueExtent(start, end, escaping), UrlReader::read);
    }
  }

  private void add(ContentNode.Kind kind, @Nullable NamedValue named) {
    if (named != null && (tree.wants(named.name()) || named.value().spelling() != Escaping.NONE)) {
      add(kind, named.name(), named.value(), TextLayers::read);
    }
  }

  private void readJson(int at) {
    int end = jsonEnd(at, "");
    if (end > 0) {
      add(
          ContentNode.Kind.VALUE,
          "",
          new ValueExtent(at, end, Escaping.NONE),
          LiteralReader::readScript);
    }
  }

  /** With no name, {@code ["a"]} is more likely a key in a dump. */
  private int jsonEnd(int at, String nameOfJson) {
    int end = at < noJsonBefore ? -1 : TextLayers.endOfJson(text, at);
    // An object inside one that is cut is still read, by its assignments.
    noJsonBefore = Math.max(noJsonBefore, -end - 1);
    if (end < 0) {
      return -1;
    }
    String json = text.substring(at, end);
    noJsonBefore =
        json.indexOf(':') < 0 && json.indexOf(',') < 0 && !tree.wants(nameOfJson)
            ? end
            : noJsonBefore;
    return noJsonBefore == end ? -1 : end;
  }

  private void readDashes(int at) {
    if (at > 0 && text.charAt(at - 1) == ' ') {
      add(ContentNode.Kind.VALUE, NamedValue.ofCurlUser(text, at));
    }
    if (at < done || !text.startsWith("--", at)) {
      return;
    }
    Matcher key =
        text.startsWith("-----BEGIN", at)
            ? PRIVATE_KEY.matcher(text).region(at, text.length())
            : null;
    if (key != null && key.lookingAt()) {
      int end = text.indexOf("-----END", key.end());
      end = end < 0 ? text.length() : end;
      while (end > key.end() && (text.charAt(end - 1) <= ' ' || text.startsWith("\\n", end - 2))) {
        end -= text.charAt(end - 1) <= ' ' ? 1 : 2;
      }
      add(
          ContentNode.Kind.VALUE,
          "private key",
          new ValueExtent(key.end(), Math.max(end, key.end()), Escaping.NONE),
          TextLayers::read);
      return;
    }
    if (at > 0 && text.charAt(at - 1) > ' ') {
      return;
    }
    Matcher option = OPTION.matcher(text).region(at, text.length());
    if (option.lookingAt() && tree.wants(option.group(1))) {
      add(
          ContentNode.Kind.CELL,
          option.group(1),
          ValueExtent.ofWord(text, option.end()),
          TextLayers::read);
    }
  }

  private void readBearer(int at) {
    if (at >= noBearerBefore && text.regionMatches(true, at, "bearer", 0, 6)) {
      Matcher token = BEARER.matcher(text).region(at, text.length());
      noBearerBefore = token.lookingAt() ? token.end() : 0;
      // A challenge has parameters there, as in realm="a".
      if (noBearerBefore > 0 && !text.startsWith("=\"", token.end() - 1)) {
        int end = token.end() - (text.charAt(token.end() - 1) == '.' ? 1 : 0);
        add(
            ContentNode.Kind.WORD,
            "bearer",
            new ValueExtent(token.start(1), end, Escaping.NONE),
            TextLayers::read);
      }
    }
  }

  private void readAssignment(int sign) {
    int nameEnd = sign;
    while (nameEnd > done && " \t\"']".indexOf(text.charAt(nameEnd - 1)) >= 0) {
      nameEnd--;
    }
    int nameStart = nameEnd;
    while (nameStart > done
        && nameEnd - nameStart < LONGEST_NAME
        && (isNamePart(text.charAt(nameStart - 1)) || joinsWords(nameStart - 1, nameEnd))) {
      nameStart--;
    }
    if (nameStart == nameEnd
        || (text.startsWith("::", sign) && !text.startsWith(":: ", sign))
        || text.startsWith("==", sign)) {
      return;
    }
    String written = text.substring(nameStart, nameEnd);
    String name = FieldName.isLabelled(written) && !label.isEmpty() ? label : written;
    name = isSecretsManifest && written.matches("data|stringData") ? "secret" : name;
    boolean labels = FieldName.isLabel(written);
    if (labels) {
      label = ValueExtent.ofLabel(text, sign + 1);
    }
    boolean wanted = outsideBlock != null || tree.wants(name);
    if ((labels && tree.wants(label))
        || !(wanted || (startsLine(nameStart) && (yaml || text.charAt(sign) == '=')))) {
      return;
    }
    Assignment assignment = new Assignment(text, nameStart, sign, yaml);
    if (!wanted
        && (!assignment.isScalar()
            || (yaml && assignment.startsWithBracket())
            || assignment.opensBlock())) {
      return;
    }
    int json = assignment.startsWithBracket() ? jsonEnd(assignment.valueStart(), name) : -1;
    int block = json > 0 ? -1 : assignment.blockEnd();
    if (json > 0) {
      ContentNode around = tree.current();
      readGap(sign);
      tree.open(ContentNode.Kind.ENTRY, name, false);
      add(
          ContentNode.Kind.VALUE,
          "",
          new ValueExtent(assignment.valueStart(), json, Escaping.NONE),
          LiteralReader::readScript);
      tree.closeUpTo(around);
    } else if (block > 0) {
      openBlock(name, sign + 1, block);
    } else if (!assignment.isReference()) {
      ValueExtent value = assignment.value();
      if (value.from() < value.to()) {
        add(
            value.spelling() == Escaping.NONE && !assignment.isQuoted()
                ? ContentNode.Kind.CELL
                : ContentNode.Kind.VALUE,
            name,
            value,
            TextLayers::read);
      }
    }
  }

  private boolean startsLine(int at) {
    int before = at;
    while (before > 0 && " \t-".indexOf(text.charAt(before - 1)) >= 0) {
      before--;
    }
    return before == 0 || text.charAt(before - 1) == '\n';
  }

  /** As in {@code API key: …} and {@code Recovery code: …}. */
  private boolean joinsWords(int at, int nameEnd) {
    return text.charAt(at) == ' '
        && nameEnd - at <= 5
        && at > 0
        && ValueShapes.isLetter(text.charAt(at - 1))
        && (text.regionMatches(true, at + 1, "key:", 0, 4)
            || text.regionMatches(true, at + 1, "code:", 0, 5));
  }

  private void openBlock(String name, int from, int to) {
    readGap(from);
    ContentNode around = tree.current();
    List<ValueExtent> items = Assignment.items(text, from, to);
    items.forEach(item -> add(ContentNode.Kind.VALUE, name, item, TextLayers::read));
    if (items.isEmpty()
        && outsideBlock == null
        && tree.open(ContentNode.Kind.OBJECT, name, false)) {
      outsideBlock = around;
      blockEnd = to;
    }
  }

  private static boolean isNamePart(char c) {
    return Character.isLetterOrDigit(c) || c == '_' || c == '-' || c == '.';
  }
}
