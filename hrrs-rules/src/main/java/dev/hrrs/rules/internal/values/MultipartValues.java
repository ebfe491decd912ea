package dev.hrrs.rules.internal.values;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.hrrs.api.Header;
import dev.hrrs.api.Headers;
import dev.hrrs.api.internal.HttpSyntax;
import dev.hrrs.content.spi.coding.BodyKind;
import dev.hrrs.content.spi.coding.BodyText;
import dev.hrrs.content.spi.coding.Escaping;
import dev.hrrs.content.spi.coding.OpaqueBodyException;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The fields and files of a multipart body, which is given with one char for each byte. */
final class MultipartValues {
  private static final Pattern NAME =
      Pattern.compile("(?i);\\s*name(?:\\*=[\\w-]*'[\\w-]*'|\\s*=\\s*)(?:\"([^\"]*)\"|([^;\\s]+))");
  private static final Pattern FILE_NAME = Pattern.compile("(?i);\\s*filename\\*?\\s*=");
  private static final Pattern HEAD_END = Pattern.compile("\r?\n\r?\n");
  private static final int MAX_DEPTH = 4;

  private MultipartValues() {}

  static String edit(ValueWalker walker, String text, String contentType, @Nullable Spot parent)
      throws OpaqueBodyException {
    String boundary = HttpSyntax.boundary(contentType);
    String delimiter = "--" + boundary;
    int at =
        boundary == null ? -1 : text.startsWith(delimiter) ? 0 : text.indexOf("\n" + delimiter);
    if (at < 0 || depth(parent) > MAX_DEPTH) {
      throw new OpaqueBodyException(OpaqueBodyException.MALFORMED);
    }
    Splice out = new Splice(text);
    Spot loose = new Spot(Spot.Place.TEXT, "", parent);
    out.edit(0, at, Escaping.NONE, preamble -> walker.leaf(loose, preamble));
    at = text.indexOf(delimiter, at) + delimiter.length();
    while (!text.startsWith("--", at)) {
      int next = text.indexOf("\n" + delimiter, at);
      Matcher headEnd = HEAD_END.matcher(text).region(at, next < 0 ? at : next + 1);
      if (!headEnd.find()) {
        throw new OpaqueBodyException(OpaqueBodyException.MALFORMED);
      }
      int end = Math.max(headEnd.end(), text.charAt(next - 1) == '\r' ? next - 1 : next);
      Headers head = head(text.substring(at, headEnd.start()));
      out.edit(at, headEnd.start(), Escaping.NONE, walker::name);
      out.edit(
          headEnd.end(),
          end,
          Escaping.NONE,
          content ->
              new String(part(walker, head, content.getBytes(ISO_8859_1), parent), ISO_8859_1));
      at = next + 1 + delimiter.length();
    }
    out.edit(at + 2, text.length(), Escaping.NONE, epilogue -> walker.leaf(loose, epilogue));
    return out.result();
  }

  private static int depth(@Nullable Spot spot) {
    return spot == null ? 0 : 1 + depth(spot.parent());
  }

  private static Headers head(String lines) {
    return Headers.of(
        lines
            .replaceAll("\r?\n[ \t]", " ")
            .lines()
            .map(line -> line.split(":", 2))
            .filter(pair -> pair.length == 2)
            .map(pair -> new Header(pair[0].strip(), pair[1].strip()))
            .toList());
  }

  private static byte[] part(
      ValueWalker walker, Headers head, byte[] content, @Nullable Spot parent) {
    String disposition = Objects.requireNonNullElse(head.first("Content-Disposition"), "");
    Matcher name = NAME.matcher(disposition);
    String field = name.find() ? Objects.requireNonNullElse(name.group(1), name.group(2)) : "";
    Spot spot = new Spot(Spot.Place.FORM, new String(field.getBytes(ISO_8859_1), UTF_8), parent);
    String type = head.first("Content-Type");
    String transfer = Objects.requireNonNullElse(head.first("Content-Transfer-Encoding"), "binary");
    try {
      if (!transfer.matches("(?i)binary|[78]bit")) {
        throw new OpaqueBodyException("unknown coding");
      }
      BodyText text =
          BodyKind.of(type) == BodyKind.TEXT && !FILE_NAME.matcher(disposition).find()
              ? BodyText.decode(content, type)
              : null;
      if (text == null || text.isBinary()) {
        return walker.content(type, content, spot);
      }
      String edited = walker.value(spot, text.text());
      return edited.equals(text.text()) ? content : text.encode(edited);
    } catch (OpaqueBodyException opaque) {
      return walker.editor().keepsOpaquePart(HttpSyntax.mediaType(type), opaque.reason())
          ? content
          : new byte[0];
    }
  }
}
