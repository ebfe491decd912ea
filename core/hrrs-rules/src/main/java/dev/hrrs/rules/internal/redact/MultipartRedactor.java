package dev.hrrs.rules.internal.redact;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.hrrs.api.Header;
import dev.hrrs.api.Headers;
import dev.hrrs.api.spi.HttpSyntax;
import dev.hrrs.content.spi.coding.BodyText;
import dev.hrrs.content.spi.coding.ContentCodings;
import dev.hrrs.content.spi.coding.Edit;
import dev.hrrs.content.spi.coding.OpaqueBodyException;
import dev.hrrs.content.spi.tree.ContentNode;
import dev.hrrs.content.spi.tree.TreeRewriter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Redacts the fields and files of a multipart body. */
final class MultipartRedactor {
  private static final Pattern NAME =
      Pattern.compile("(?i);\\s*name(?:\\*=[\\w-]*'[\\w-]*'|\\s*=\\s*)(?:\"([^\"]*)\"|([^;\\s]+))");
  private static final Pattern FILE_NAME =
      Pattern.compile("(?i);\\s*filename\\*?\\s*=\\s*(?:\"([^\"]*)\"|([^;\\s]*))");
  private static final Pattern HEAD_END = Pattern.compile("\r?\n\r?\n");
  private static final Pattern HEAD_LINE =
      Pattern.compile("(?m)^([\\w-]++):[ \t]*+(.++(?:\r?\n[ \t].*+)*+)");

  /** Browsers give these files the type of any bytes, or another one's. */
  private static final Map<String, String> TYPES_BY_EXTENSION =
      Map.of(
          "csv",
          "text/csv",
          "tsv",
          "text/csv",
          "yaml",
          "text/yaml",
          "yml",
          "text/yaml",
          "js",
          "text/javascript");

  private static final int MAX_DEPTH = 4;

  private final BodyRedactor bodies;
  private final TreeRewriter rewriter;

  MultipartRedactor(BodyRedactor bodies, TreeRewriter rewriter) {
    this.bodies = bodies;
    this.rewriter = rewriter;
  }

  byte[] redact(String contentType, byte[] bytes, boolean request, List<String> names)
      throws OpaqueBodyException {
    String text = new String(bytes, ISO_8859_1);
    String boundary = HttpSyntax.boundary(contentType);
    String delimiter = "--" + boundary;
    int at =
        boundary == null ? -1 : text.startsWith(delimiter) ? 0 : text.indexOf("\n" + delimiter);
    if (at < 0 || names.size() > MAX_DEPTH) {
      throw new OpaqueBodyException(OpaqueBodyException.MALFORMED);
    }
    List<Edit> edits = new ArrayList<>();
    edits.add(looseText(text, 0, at));
    at = text.indexOf(delimiter, at) + delimiter.length();
    while (!text.startsWith("--", at)) {
      int next = text.indexOf("\n" + delimiter, at);
      Matcher headEnd = HEAD_END.matcher(text).region(at, next < 0 ? at : next + 1);
      if (!headEnd.find()) {
        throw new OpaqueBodyException(OpaqueBodyException.MALFORMED);
      }
      int end = Math.max(headEnd.end(), text.charAt(next - 1) == '\r' ? next - 1 : next);
      List<MatchResult> lines =
          HEAD_LINE.matcher(text).region(at, headEnd.start()).results().toList();
      Headers head =
          Headers.of(
              lines.stream()
                  .map(line -> new Header(line.group(1), line.group(2).replaceAll("\r?\n", "")))
                  .toList());
      byte[] content = part(head, Arrays.copyOfRange(bytes, headEnd.end(), end), request, names);
      for (MatchResult line : lines) {
        Header header = new Header(line.group(1), line.group(2).replaceAll("\r?\n", ""));
        String edited =
            header.is("Content-Length")
                ? Integer.toString(content.length)
                : rewriter.header(header);
        if (!edited.equals(header.value())) {
          edits.add(new Edit(line.start(2), line.end(2), edited));
        }
      }
      edits.add(new Edit(headEnd.end(), end, new String(content, ISO_8859_1)));
      at = next + 1 + delimiter.length();
    }
    edits.add(looseText(text, at + 2, text.length()));
    return Edit.apply(text, edits).getBytes(ISO_8859_1);
  }

  private Edit looseText(String text, int from, int to) {
    return new Edit(from, to, rewriter.value(ContentNode.Kind.VALUE, "", text.substring(from, to)));
  }

  private byte[] part(Headers head, byte[] content, boolean request, List<String> outerNames) {
    if (content.length == 0) {
      return content;
    }
    String transfer = requireNonNullElse(head.first("Content-Transfer-Encoding"), "binary");
    String type = HttpSyntax.mediaType(head.first("Content-Type"));
    if (transfer.equalsIgnoreCase("base64")) {
      try {
        byte[] plain = Base64.getMimeDecoder().decode(content);
        byte[] edited = part(head.without("Content-Transfer-Encoding"), plain, request, outerNames);
        return Arrays.equals(edited, plain) ? content : Base64.getMimeEncoder().encode(edited);
      } catch (IllegalArgumentException notBase64) {
        return bodies.keeps(type, OpaqueBodyException.MALFORMED + " part") ? content : new byte[0];
      }
    }
    try {
      if (!transfer.matches("(?i)binary|[78]bit") || ContentCodings.isCoded(head)) {
        // A stand-in would not be in that coding.
        return bodies.keeps(type, OpaqueBodyException.UNKNOWN_CODING + " part")
            ? content
            : new byte[0];
      }
      return readable(head, content, request, outerNames);
    } catch (OpaqueBodyException opaque) {
      return bodies.keeps(type, opaque.reason() + " part")
          ? content
          : request ? bodies.standIn(type, content) : new byte[0];
    }
  }

  private byte[] readable(Headers head, byte[] content, boolean request, List<String> outerNames)
      throws OpaqueBodyException {
    String disposition = requireNonNullElse(head.first("Content-Disposition"), "");
    Matcher name = NAME.matcher(disposition);
    String field = name.find() ? requireNonNullElse(name.group(1), name.group(2)) : "";
    List<String> names = new ArrayList<>(outerNames);
    names.add(new String(field.getBytes(ISO_8859_1), UTF_8));
    Matcher file = FILE_NAME.matcher(disposition);
    String type = head.first("Content-Type");
    if (file.find()) {
      String fileName = requireNonNullElse(file.group(1), file.group(2)).toLowerCase(Locale.ROOT);
      type =
          TYPES_BY_EXTENSION.getOrDefault(fileName.substring(fileName.lastIndexOf('.') + 1), type);
    }
    BodyText text = BodyText.decode(content, type);
    String mediaType = HttpSyntax.mediaType(type);
    boolean plain =
        mediaType.isEmpty()
            || mediaType.equals("text/plain")
            || (bodies.wants(field)
                && !mediaType.startsWith("multipart/")
                && !mediaType.startsWith("image/"))
            || (mediaType.equals("application/octet-stream") && BodyText.isText(content));
    if (!plain || text.isBinary() || text.text().startsWith("%PDF-")) {
      return bodies.content(
          type == null ? head : head.with("Content-Type", type), content, "", request, names);
    }
    String edited = bodies.field(names, text.text(), true);
    return edited.equals(text.text()) ? content : text.encode(edited);
  }
}
