package dev.hrrs.postgresql.internal.wire;

import dev.hrrs.api.spi.Text;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;

/** The fields of an error or a notice, by their letters. */
public record ServerNotice(Map<Character, String> fields) {
  /** The response header with an error's code. */
  public static final String HEADER = "SQLState";

  public static final String CANCELLED = "57014";

  public static ServerNotice of(PgMessage message) {
    Map<Character, String> fields = new LinkedHashMap<>();
    PgMessage.Reader reader = message.read();
    for (char letter; (letter = reader.u8()) != 0; ) {
      fields.put(letter, reader.string());
    }
    return new ServerNotice(fields);
  }

  /** An error of the proxy's own, after which it closes. */
  public static PgMessage fatal(String code, String text) {
    return PgMessage.of('E')
        .u8('S')
        .string("FATAL")
        .u8('V')
        .string("FATAL")
        .u8('C')
        .string(code)
        .u8('M')
        .string(Octets.ofText("hrrs: " + Text.printable(text)))
        .u8(0)
        .done();
  }

  /** Without its detail and context, which quote whole rows and statements. */
  public ServerNotice withoutQuotes() {
    Map<Character, String> kept = new LinkedHashMap<>(fields);
    kept.keySet().removeAll(Set.of('D', 'W', 'q', 'p'));
    return new ServerNotice(kept);
  }

  public PgMessage toMessage(char type) {
    PgMessage.Writer out = PgMessage.of(type);
    fields.forEach((letter, value) -> out.u8(letter).string(value));
    return out.u8(0).done();
  }

  public String text(char letter) {
    return Octets.toText(fields.getOrDefault(letter, ""));
  }

  /** Whether a function's RAISE made it, so that its words are not the server's. */
  public boolean isRaised() {
    return text('R').equals("exec_stmt_raise");
  }

  /** By the classes of appendix A of PostgreSQL's manual. */
  static int statusOf(String code) {
    if (code.equals("42501") || code.equals(CANCELLED)) {
      return code.equals(CANCELLED) ? 408 : 403;
    }
    return switch (code.length() < 2 ? "" : code.substring(0, 2)) {
      case "28" -> 401;
      case "23", "40", "55" -> 409;
      case "08", "53", "57" -> 503;
      case "58", "F0", "XX" -> 500;
      default -> 400;
    };
  }
}
