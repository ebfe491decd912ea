package dev.hrrs.content.spi.tree;

import dev.hrrs.api.spi.HttpSyntax;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Recognizes a stream of server-sent events, and tells where its events end. */
public final class EventStreams {
  private EventStreams() {}

  public static boolean isEventStream(@Nullable String contentType) {
    return contentType != null && HttpSyntax.mediaType(contentType).equals("text/event-stream");
  }

  /** The position after each whole event. A block with no data, such as a heartbeat, is none. */
  public static List<Integer> ends(String text) {
    List<Integer> ends = new ArrayList<>();
    Scanner scanner = new Scanner();
    for (int i = 0; i < text.length(); i++) {
      if (scanner.endsEvent(text.charAt(i))) {
        ends.add(i + 1);
      }
    }
    return ends;
  }

  /** Finds the ends of events in a stream that comes a byte or a character at a time. */
  public static final class Scanner {
    private static final String DATA = "data";

    private int column;
    private boolean inDataField;
    private boolean hasData;
    private boolean afterReturn;

    public boolean endsEvent(char c) {
      boolean restOfBreak = c == '\n' && afterReturn;
      afterReturn = c == '\r';
      if (restOfBreak) {
        return false;
      }
      if (c != '\r' && c != '\n') {
        if (column < DATA.length()) {
          inDataField = (column == 0 || inDataField) && c == DATA.charAt(column);
          column++;
          hasData |= inDataField && column == DATA.length();
        }
        return false;
      }
      boolean ends = column == 0 && hasData;
      hasData &= column > 0;
      column = 0;
      return ends;
    }
  }
}
