package dev.hrrs.content.spi.tree;

import static java.util.Objects.requireNonNull;

import dev.hrrs.api.spi.HttpSyntax;
import dev.hrrs.content.spi.coding.BodyKind;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Chooses the reader for a text: by its media type for a body, and by its content inside one. */
final class ReaderSelection {
  private static final Pattern ABSOLUTE_URL = Pattern.compile("[A-Za-z][\\w+.-]{0,40}://");
  private static final Pattern QUERY = Pattern.compile("[\\w.\\[\\]%-]{1,100}+=[^=]");
  private static final Pattern URL_WITH_QUERY = Pattern.compile("[\\w./-]*+\\?[\\w.\\[\\]%-]++=");
  private static final Pattern TAG = Pattern.compile("</[A-Za-z][\\w:-]{0,40}>|^<[A-Za-z?!]");
  private static final Pattern BASE64 =
      Pattern.compile("(?:data:[^,]{0,100},)?[A-Za-z0-9+/\\r\\n]++={0,2}");
  private static final Pattern GRAPHQL =
      Pattern.compile("(?:query|mutation|subscription|fragment)\\b[\\s\\w]{0,100}[({]");

  private static final Pattern CALL = Pattern.compile("[A-Za-z_$][\\w$.]{0,100}+\\(");

  private ReaderSelection() {}

  static TreeBuilder.Layer ofBody(BodyKind kind, @Nullable String contentType) {
    String type = HttpSyntax.mediaType(contentType);
    return switch (kind) {
      case JSON -> ScriptReader::read;
      case FORM -> ReaderSelection::readForm;
      case MULTIPART ->
          (tree, text) -> MultipartReader.read(tree, text, requireNonNull(contentType));
      case HTML -> ReaderSelection::readPage;
      case XML -> MarkupReader::readXml;
      case TEXT, OPAQUE ->
          type.equals("text/event-stream")
              ? EventReader::read
              : type.endsWith("script") || type.endsWith("graphql")
                  ? ScriptReader::read
                  : ReaderSelection::readPlainText;
    };
  }

  /** Tools such as curl call any body a form. */
  private static void readForm(TreeBuilder tree, String text) {
    if (isJson(text)) {
      ScriptReader.read(tree, text);
    } else {
      UrlReader.readForm(tree, text);
    }
  }

  /** Many servers call whatever they print HTML. */
  private static void readPage(TreeBuilder tree, String text) {
    if (isJson(text) || text.indexOf('<') < 0 || DelimitedReader.isLengthPrefixed(text)) {
      readPlainText(tree, text);
    } else {
      MarkupReader.readHtml(tree, text);
    }
  }

  private static void readPlainText(TreeBuilder tree, String text) {
    if (DelimitedReader.isLengthPrefixed(text)) {
      DelimitedReader.readLengthPrefixed(tree, text);
    } else if (!readStructure(tree, text)) {
      DelimitedReader.readLines(tree, text);
    }
  }

  /** Reads a value that may hold anything. */
  static void readValue(TreeBuilder tree, String text) {
    if (tree.isRewriting()) {
      TextLayers.read(tree, text);
    } else if (text.length() > 2
        && !isBase64(text)
        && !readStructure(tree, text)
        && !DelimitedReader.readList(tree, text)) {
      WordReader.read(tree, text);
    }
  }

  private static boolean readStructure(TreeBuilder tree, String text) {
    boolean unbroken = !ValueShapes.hasSpace(text);
    if (isJson(text)
        || (text.endsWith(")")
            && tree.current().kind() == ContentNode.Kind.ATTRIBUTE
            && CALL.matcher(text).lookingAt())
        || (text.indexOf('{') > 0 && GRAPHQL.matcher(text.strip()).lookingAt())) {
      ScriptReader.read(tree, text);
    } else if (text.indexOf('<') >= 0 && TAG.matcher(text).find()) {
      if (text.startsWith("<?xml")) {
        MarkupReader.readXml(tree, text);
      } else {
        MarkupReader.readHtml(tree, text);
      }
    } else if (unbroken && isUrl(text)) {
      UrlReader.read(tree, text);
    } else if (unbroken && text.indexOf('=') > 0 && QUERY.matcher(text).lookingAt()) {
      UrlReader.readForm(tree, text);
    } else {
      return false;
    }
    return true;
  }

  /** It may start with a slash, and its pieces between slashes are no values. */
  private static boolean isBase64(String text) {
    return text.length() >= 64
        && (text.indexOf('+') >= 0 || text.endsWith("=") || text.length() > 1000)
        && BASE64.matcher(text).matches();
  }

  private static boolean isJson(String text) {
    String content = text.strip();
    return (content.startsWith("{") && content.endsWith("}"))
        || (content.startsWith("[") && content.endsWith("]"));
  }

  private static boolean isUrl(String text) {
    return text.startsWith("/")
        || text.startsWith("./")
        || text.startsWith("../")
        || text.startsWith("#/")
        || (text.indexOf(':') > 0 && ABSOLUTE_URL.matcher(text).lookingAt())
        || (text.indexOf('?') >= 0 && URL_WITH_QUERY.matcher(text).lookingAt());
  }
}
