package dev.hrrs.content.spi.tree;

import dev.hrrs.content.spi.coding.Spelling;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads server-sent events. */
final class EventReader {
  private static final Pattern TYPE = Pattern.compile("(?m)^event: ?(.*)$");
  private static final Pattern FIELD =
      Pattern.compile("(?m)^(?:id: ?(.*+)|data: ?(.*+(?:(?:\r\n|\r|\n)data:.*+)*+))");
  private static final Pattern ANY_LINE =
      Pattern.compile("(?m)^(?:(?!data:)(.++)|data: ?(.*+(?:(?:\r\n|\r|\n)data:.*+)*+))");
  private static final Pattern NEXT_DATA_LINE = Pattern.compile("(?:\r\n|\r|\n)data: ?");

  private static final Spelling DATA_LINES =
      new Spelling() {
        @Override
        public String decode(String raw) {
          return NEXT_DATA_LINE.matcher(raw).replaceAll("\n");
        }

        @Override
        public String respell(String raw, String decoded, String edited) {
          return edited.equals(decoded) ? raw : edited.replace("\n", "\ndata: ");
        }
      };

  private EventReader() {}

  static void read(TreeBuilder tree, String text) {
    ContentNode holder = tree.current();
    int start = 0;
    List<Integer> ends = new ArrayList<>(EventStreams.ends(text));
    if (tree.isRewriting()) {
      // What follows the last whole event is no less in the recording.
      ends.add(text.length());
    }
    for (int end : ends) {
      Matcher type = TYPE.matcher(text).region(start, end);
      tree.open(ContentNode.Kind.EVENT, type.find() ? type.group(1) : "message", true);
      Pattern fields = tree.isRewriting() ? ANY_LINE : FIELD;
      for (Matcher field = fields.matcher(text).region(start, end); field.find(); ) {
        int group = field.group(1) == null ? 2 : 1;
        tree.addText(
            ContentNode.Kind.VALUE,
            group == 1 && !tree.isRewriting() ? "Last-Event-ID" : "",
            text,
            field.start(group),
            field.end(group),
            DATA_LINES,
            ReaderSelection::readValue);
      }
      tree.closeUpTo(holder);
      start = end;
    }
  }
}
