package dev.hrrs.diff.internal.compare;

import static java.util.Objects.requireNonNull;

import dev.hrrs.diff.Excerpt;
import dev.hrrs.diff.internal.parts.Part;
import java.util.List;

/** Writes parts out for people, and a difference amid what stands around it. */
final class Excerpts {

  private static final int SHOWN_CHARS = 300;
  private static final int AROUND_CHARS = 100;
  private static final int NEIGHBOURS = 2;
  private static final int MAX_LEVELS = 3;
  private static final String ABSENT = "(absent)";

  private Excerpts() {}

  /** One side of a difference. Of a long text it shows the part where they differ. */
  static String show(Difference difference, boolean baseline) {
    Part part = baseline ? difference.before() : difference.after();
    Hunk hunk = difference.hunk();
    if (part == null) {
      return ABSENT;
    }
    if (hunk == null) {
      return shorten(write(part, SHOWN_CHARS), SHOWN_CHARS);
    }
    int start =
        part.text().length() <= SHOWN_CHARS
            ? 0
            : Math.max(0, (baseline ? hunk.from() : hunk.otherFrom()) - 40);
    String text = (start > 0 ? "..." : "") + shorten(part.text().substring(start), SHOWN_CHARS);
    return part.type().equals(Part.STRING) ? '"' + text + '"' : text;
  }

  static Excerpt of(Difference difference) {
    Hunk hunk = difference.hunk();
    Part before = difference.before();
    Part after = difference.after();
    String lead = "";
    String trail = "";
    if (hunk != null && before != null) {
      String quote = before.type().equals(Part.STRING) ? "\"" : "";
      lead =
          quote + before.text().substring(Math.max(0, hunk.from() - 2 * AROUND_CHARS), hunk.from());
      trail =
          before
                  .text()
                  .substring(
                      hunk.to(), Math.min(before.text().length(), hunk.to() + 2 * AROUND_CHARS))
              + quote;
    }
    PartPosition place = difference.place();
    boolean named =
        hunk != null
            || difference.kind() == ChangeKind.TYPE
            || difference.kind() == ChangeKind.ORDER;
    String name =
        named || !isField(place)
            ? ""
            : opening(requireNonNull(place.parent()).part(), place.part());
    String end = name.isEmpty() ? "" : closing(requireNonNull(place.parent()).part());
    for (int level = 0;
        level < MAX_LEVELS
            && !difference.isInKey()
            && place.parent() != null
            && (level == 0 || lead.length() + trail.length() < AROUND_CHARS);
        level++) {
      PartPosition outer = requireNonNull(place.parent());
      if (place.step().isEmpty() && place.index() < 0) {
        break;
      }
      boolean own = level > 0 || named;
      lead = before(outer.part(), place, own) + lead;
      trail = trail + after(outer.part(), place, own, level == 0 && before == null);
      place = outer;
    }
    return new Excerpt(
        lead.length() <= AROUND_CHARS ? lead : "..." + lead.substring(lead.length() - AROUND_CHARS),
        hunk != null
            ? shorten(difference.from(), SHOWN_CHARS)
            : before == null ? "" : name + show(difference, true) + end,
        hunk != null
            ? shorten(difference.to(), SHOWN_CHARS)
            : after == null ? "" : name + show(difference, false) + end,
        shorten(trail, AROUND_CHARS));
  }

  private static boolean isField(PartPosition place) {
    PartPosition outer = place.parent();
    if (outer == null || (place.step().isEmpty() && place.index() < 0)) {
      return false;
    }
    List<Part> fields = outer.part().fields();
    return place.index() < 0
        || (place.index() < fields.size() && fields.get(place.index()).equals(place.part()));
  }

  private static String before(Part holder, PartPosition place, boolean withName) {
    boolean field = isField(place);
    List<Part> siblings = field ? holder.fields() : holder.items();
    int at = place.index() < 0 ? siblings.size() : Math.min(place.index(), siblings.size());
    StringBuilder out =
        new StringBuilder(
            at > NEIGHBOURS
                ? "..."
                : field && holder.type().equals(Part.ELEMENT)
                    ? "<" + holder.name()
                    : start(holder, AROUND_CHARS));
    for (Part sibling : siblings.subList(Math.max(0, at - NEIGHBOURS), at)) {
      out.append(member(holder, sibling, field, AROUND_CHARS)).append(separator(holder));
    }
    return out + (field && withName ? opening(holder, place.part()) : "");
  }

  private static String after(Part holder, PartPosition place, boolean withName, boolean added) {
    boolean field = isField(place);
    List<Part> siblings = field ? holder.fields() : holder.items();
    int at =
        place.index() < 0
            ? siblings.size()
            : Math.min(place.index() + (added ? 0 : 1), siblings.size());
    StringBuilder out = new StringBuilder(field && withName ? closing(holder) : "");
    for (Part sibling : siblings.subList(at, Math.min(siblings.size(), at + NEIGHBOURS))) {
      out.append(separator(holder)).append(member(holder, sibling, field, AROUND_CHARS));
    }
    if (at + NEIGHBOURS < siblings.size()) {
      return out + "...";
    }
    if (field && holder.type().equals(Part.ELEMENT)) {
      out.append('>');
      appendMembers(holder, holder.items(), false, out, AROUND_CHARS);
    }
    return out + end(holder);
  }

  /** At least {@code room} characters of it, if it has so many. */
  private static String write(Part part, int room) {
    if (!part.content().equals(part)) {
      return write(part.content(), room);
    }
    StringBuilder out = new StringBuilder(start(part, room));
    if (!part.type().equals(Part.ELEMENT) && !part.type().equals(Part.LINES)) {
      appendMembers(part, part.fields(), true, out, room);
    }
    appendMembers(part, part.items(), false, out, room);
    return out + end(part);
  }

  private static void appendMembers(
      Part holder, List<Part> members, boolean fields, StringBuilder out, int room) {
    for (int i = 0; i < members.size() && out.length() <= room; i++) {
      out.append(i == 0 ? "" : separator(holder))
          .append(member(holder, members.get(i), fields, room - out.length()));
    }
  }

  private static String member(Part holder, Part member, boolean field, int room) {
    String text = shorten(write(member, room), Math.max(room, 20) + 1);
    return field ? opening(holder, member) + text + closing(holder) : text;
  }

  private static String start(Part part, int room) {
    return switch (part.type()) {
      case Part.OBJECT -> "{";
      case Part.ARRAY -> "[";
      case Part.ELEMENT -> {
        StringBuilder tag = new StringBuilder("<" + part.name());
        appendMembers(part, part.fields(), true, tag, room);
        yield tag + ">";
      }
      case Part.STRING -> '"' + shorten(part.text(), SHOWN_CHARS) + '"';
      case Part.URL -> shorten(part.text(), SHOWN_CHARS) + "?";
      default -> shorten(part.text(), SHOWN_CHARS);
    };
  }

  private static String end(Part part) {
    return switch (part.type()) {
      case Part.OBJECT -> "}";
      case Part.ARRAY -> "]";
      case Part.ELEMENT -> part.items().isEmpty() ? "" : "</" + part.name() + ">";
      default -> "";
    };
  }

  private static String separator(Part holder) {
    return switch (holder.type()) {
      case Part.ELEMENT, Part.DOCUMENT, Part.COOKIE -> "";
      case Part.LINES, Part.HEADERS -> "\n";
      case Part.URL -> "&";
      default -> ", ";
    };
  }

  private static String opening(Part holder, Part field) {
    return switch (holder.type()) {
      case Part.ELEMENT -> " " + field.name() + "=\"";
      case Part.URL -> field.name() + "=";
      case Part.COOKIE -> "; " + field.name() + "=";
      case Part.TEMPLATE -> "";
      default -> field.name() + ": ";
    };
  }

  private static String closing(Part holder) {
    return holder.type().equals(Part.ELEMENT) ? "\"" : "";
  }

  private static String shorten(String text, int most) {
    return text.length() > most ? text.substring(0, most) + "..." : text;
  }
}
