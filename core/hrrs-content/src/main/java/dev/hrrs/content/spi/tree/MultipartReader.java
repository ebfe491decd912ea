package dev.hrrs.content.spi.tree;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNullElse;

import dev.hrrs.api.spi.HttpSyntax;
import dev.hrrs.content.spi.coding.BodyText;
import dev.hrrs.content.spi.coding.Spelling;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads the fields of a multipart body, which is given as one character for each byte. */
final class MultipartReader {
  private static final Pattern NAME = Pattern.compile("(?i)[; ]name=(?:\"([^\"]*+)\"|([^;\\s]++))");
  private static final Pattern FILE = Pattern.compile("(?i)[; ]filename\\*?=");
  private static final Pattern JSON_BLOB =
      Pattern.compile("(?is)(?=.*filename=\"blob\").*content-type: *application/json");

  private static final Spelling UTF_8_OCTETS =
      new Spelling() {
        @Override
        public String decode(String raw) {
          return BodyText.decode(raw.getBytes(ISO_8859_1), null).text();
        }

        @Override
        public String respell(String raw, String decoded, String edited) {
          return new String(
              BodyText.decode(raw.getBytes(ISO_8859_1), null).encode(edited), ISO_8859_1);
        }
      };

  private MultipartReader() {}

  static void read(TreeBuilder tree, String text, String contentType) {
    String boundary = HttpSyntax.boundary(contentType);
    if (boundary == null) {
      return;
    }
    String delimiter = "\r\n--" + boundary;
    for (int start = text.indexOf("--" + boundary), end; start >= 0; start = end + 2) {
      int body = text.indexOf("\r\n\r\n", start);
      end = body < 0 ? -1 : text.indexOf(delimiter, body + 2);
      if (end < 0) {
        return;
      }
      String head = text.substring(start, body);
      Matcher name = NAME.matcher(head);
      // An uploaded file goes as it is. A browser sends a script's JSON as a file named "blob".
      if (name.find() && (!FILE.matcher(head).find() || JSON_BLOB.matcher(head).lookingAt())) {
        tree.addText(
            ContentNode.Kind.PARAMETER,
            UTF_8_OCTETS.decode(requireNonNullElse(name.group(1), name.group(2))),
            text,
            Math.min(body + 4, end),
            end,
            UTF_8_OCTETS,
            ReaderSelection::readValue);
      }
    }
  }
}
