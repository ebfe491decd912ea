package dev.hrrs.records.internal.read;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.util.List;
import java.util.regex.Pattern;

/** Guesses what a file that gave no record really is, so that the error can say. */
final class FileKindGuess {
  private record Kind(Pattern start, String description) {}

  private static final List<Kind> KINDS =
      List.of(
          kind(
              "\u00d4\u00c3\u00b2\u00a1|\u00a1\u00b2\u00c3\u00d4|M<\u00b2\u00a1|\u00a1\u00b2<M|\n\r\r\n",
              "a packet capture"),
          kind("PK\003\004", "a zip archive or a spreadsheet"),
          kind("BZh|\u00fd7zXZ|7z\u00bc", "a compressed file that is neither gzip nor Zstandard"),
          kind(".{257}ustar", "a tar archive"),
          kind(".*?\\d{8}-\\d{6}\\.\\d{3}[+-]\\d{4}", "an HRRS record file"),
          kind("\\s*\\{\\s*\"log\"", "a HAR file"),
          kind("\\s*(\\{\\s*[\"}]|\\[\\s*[\\[{\"\\]\\d])", "JSON, but not one request to a line"),
          kind("\\s*<", "XML or HTML"),
          kind("[123] \\w+ \\d+", "a GoReplay file"),
          kind("\\S+ \\S+ \\S+ \\[\\d\\d/", "an access log"),
          kind("[A-Z]+ \\S+ HTTP/|HTTP/\\d", "raw HTTP"),
          kind(".*?[\\x00-\\x08\\x0e-\\x19]", "binary data"));

  private FileKindGuess() {}

  private static Kind kind(String start, String description) {
    return new Kind(Pattern.compile(start, Pattern.DOTALL), description);
  }

  static String describe(byte[] head) {
    String start = new String(head, ISO_8859_1);
    return KINDS.stream()
        .filter(kind -> kind.start().matcher(start).lookingAt())
        .map(Kind::description)
        .findFirst()
        .orElse("plain text");
  }
}
