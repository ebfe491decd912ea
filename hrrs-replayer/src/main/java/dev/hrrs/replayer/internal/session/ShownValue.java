package dev.hrrs.replayer.internal.session;

import dev.hrrs.content.spi.tree.ValueShapes;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A value that a recorded response shows, and that a later request may carry. */
final class ShownValue {
  /**
   * What tells two offers of one response apart. {@code rowId} is empty unless it needs its row.
   */
  record Key(String text, ValueMeaning meaning, String rowId) {}

  static final int[] NO_FIELDS = new int[0];

  final Key key;

  /** Where it stands in the response's tree. */
  final List<Integer> nodes = new ArrayList<>(1);

  /** It is the same value wherever it stands, under any name. */
  boolean distinctive;

  boolean inRow;
  boolean inBody;

  /** It is meant for the caller alone: a cookie, a hidden field or a token. */
  boolean personal;

  /** It is in the answer to a write, as the id of what was created is. */
  boolean issued;

  /** It is the id of that answer's own subject. */
  boolean primary;

  /** A request carried it before any response had shown it, as it does an OAuth client's id. */
  boolean knownBefore;

  /** Its row shows a text that a recorded write had typed. */
  boolean besideTypedText;

  /** For the id of a response's own subject, the fields beside it. */
  int[] fields = NO_FIELDS;

  /** The kinds of thing that it may be the id of, besides the one that its meaning names. */
  List<String> otherOwners = List.of();

  /** The request had it too. */
  boolean echo;

  /** The cookie that it is the value of; {@code decoded} if without its percent escapes. */
  @Nullable String cookie;

  boolean decoded;

  /** The rule that found it, and which of that rule's matches it is. */
  @Nullable ExtractionRule extraction;

  int match;

  ShownValue(Key key) {
    this.key = key;
  }

  String text() {
    return key.text();
  }

  ValueMeaning meaning() {
    return key.meaning();
  }

  boolean isId() {
    return meaning().role() == ValueMeaning.Role.ID;
  }

  /** How surely a request that carries it comes from the caller who got it. */
  ValueBinding.Bond bond() {
    if (meaning().role() == ValueMeaning.Role.TOKEN && personal) {
      return ValueBinding.Bond.TOKEN;
    }
    if (cookie != null) {
      return distinctive ? ValueBinding.Bond.COOKIE : ValueBinding.Bond.NONE;
    }
    boolean id = isId() && ValueShapes.isVariable(text());
    return !knownBefore && ((personal && distinctive) || (issued && (id || distinctive)))
        ? ValueBinding.Bond.LOOSE
        : ValueBinding.Bond.NONE;
  }
}
