package dev.hrrs.diff.internal.parts;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Finds the structure inside a text: JSON, a signed token, markup, a URL or lines. */
final class InnerLayers {

  private static final Pattern JWT = Pattern.compile("(eyJ[\\w-]++)\\.(eyJ[\\w-]++)\\.[\\w-]*+");
  private static final Pattern URL_WITH_QUERY =
      Pattern.compile("([^\\s?\"'<>,;]*+)\\?([\\w.\\[\\]%-]++=[^\\s#]*+)(#\\S*+)?");
  private static final Pattern FORM =
      Pattern.compile("[\\w.\\[\\]%-]++=[^\\s&]*+&[\\w.\\[\\]%-]++=\\S*+");
  private static final Pattern JSON_START = Pattern.compile("\\{\\s*+\"|\\[\\s*+[{\"]");

  /** Each try may read far before it fails. */
  private static final int MAX_FAILED_TRIES = 32;

  private InnerLayers() {}

  static @Nullable Part of(Part holder) {
    String text = holder.text().strip();
    try {
      Part whole = whole(text);
      Part template = whole != null ? whole : template(text);
      if (template != null) {
        return template;
      }
      Part lines =
          text.indexOf('\n') > 0 || text.length() > TextParts.LONGEST_LINE
              ? TextParts.lines(holder.text(), false)
              : null;
      return lines != null && lines.items().size() > 1 ? lines : null;
    } catch (TooLargeException tooLarge) {
      return null;
    }
  }

  private static @Nullable Part whole(String text) {
    if (text.startsWith("<")
        && text.endsWith(">")
        && (text.contains("</") || text.endsWith("/>"))) {
      return OutlineParts.markup(text, !text.startsWith("<?xml"), false);
    }
    Matcher token = JWT.matcher(text);
    if (token.matches()) {
      return claims(token);
    }
    Matcher url = URL_WITH_QUERY.matcher(text);
    if (url.matches()) {
      return OutlineParts.query(url.group(2), url.group(1) + requireNonNullElse(url.group(3), ""));
    }
    return FORM.matcher(text).matches() ? OutlineParts.query(text, "") : null;
  }

  /** The signature follows from the rest. If only it differs, the whole text is compared. */
  private static @Nullable Part claims(Matcher token) {
    try {
      Base64.Decoder decoder = Base64.getUrlDecoder();
      return Part.ofFields(
          Part.SIGNED_TOKEN,
          "",
          List.of(
              Part.leaf(Part.TEXT, "header", new String(decoder.decode(token.group(1)), UTF_8)),
              Part.leaf(Part.TEXT, "claims", new String(decoder.decode(token.group(2)), UTF_8)),
              Part.leaf(Part.BOOLEAN, "signed", Boolean.toString(!token.group().endsWith(".")))));
    } catch (IllegalArgumentException notBase64) {
      return null;
    }
  }

  private static @Nullable Part template(String text) {
    Matcher start = JSON_START.matcher(text);
    boolean array = text.startsWith("[") && text.endsWith("]");
    if (!array && !start.find()) {
      return null;
    }
    char[] chars = text.toCharArray();
    List<Part> pieces = new ArrayList<>();
    StringBuilder around = new StringBuilder();
    int copied = 0;
    for (int at = array ? 0 : start.start(), failures = 0;
        at >= 0 && failures < MAX_FAILED_TRIES; ) {
      int next = at + 1;
      try {
        JsonParts.Piece piece = JsonParts.readAt(chars, at);
        if (at == 0 && piece.end() == chars.length) {
          return piece.part();
        }
        pieces.add(piece.part());
        around.append(text, copied, at).append(Part.JSON_MARK);
        copied = piece.end();
        next = copied;
      } catch (IOException notJson) {
        failures++;
      }
      at = start.find(next) ? start.start() : -1;
    }
    return pieces.isEmpty()
        ? null
        : new Part(
            Part.TEMPLATE,
            "",
            "",
            List.of(
                Part.leaf(Part.TEXT, "", around.append(text, copied, text.length()).toString())),
            pieces);
  }
}
