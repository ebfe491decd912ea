package dev.hrrs.rules.internal.values;

import dev.hrrs.content.spi.coding.Escaping;
import dev.hrrs.content.spi.coding.OpaqueBodyException;
import java.util.ArrayDeque;
import java.util.Deque;
import org.jspecify.annotations.Nullable;

/**
 * The texts and attributes of HTML or XML. Any HTML will do, while XML must close what it opens.
 */
final class MarkupValues {
  /** An open element. */
  private record Open(String tag, Spot content) {}

  private final ValueWalker walker;
  private final String text;
  private final boolean xml;
  private final @Nullable Spot outer;
  private final Splice out;

  /** HTML need not close its elements, so only the innermost is kept of those. */
  private final Deque<Open> open = new ArrayDeque<>();

  private MarkupValues(ValueWalker walker, String text, boolean xml, @Nullable Spot outer) {
    this.walker = walker;
    this.text = text;
    this.xml = xml;
    this.outer = outer;
    this.out = new Splice(text);
  }

  static String edit(ValueWalker walker, String text, boolean xml, @Nullable Spot outer)
      throws OpaqueBodyException {
    return new MarkupValues(walker, text, xml, outer).scan();
  }

  static boolean hasTag(String value) {
    for (int at = value.indexOf('<'); at >= 0; at = value.indexOf('<', at + 1)) {
      if (MarkupTag.startsAt(value, at)) {
        return value.indexOf('>', at) > 0;
      }
    }
    return false;
  }

  private String scan() throws OpaqueBodyException {
    for (int i = 0; i < text.length(); ) {
      int markup = text.indexOf('<', i);
      while (markup >= 0
          && !text.startsWith("<!", markup)
          && !text.startsWith("<?", markup)
          && !MarkupTag.startsAt(text, markup)) {
        refuseInXml(true);
        markup = text.indexOf('<', markup + 1);
      }
      content(i, markup < 0 ? text.length() : markup, Escaping.MARKUP);
      i = markup < 0 ? text.length() : markup(markup);
    }
    refuseInXml(!open.isEmpty());
    return out.result();
  }

  private int markup(int at) throws OpaqueBodyException {
    if (text.startsWith("<![CDATA[", at)) {
      int end = endOf("]]>", at + 9);
      content(at + 9, end, Escaping.NONE);
      return end + 3;
    }
    if (text.startsWith("<!", at) || text.startsWith("<?", at)) {
      boolean comment = text.startsWith("<!--", at);
      int start = at + (comment ? 4 : 2);
      int end = endOf(comment ? "-->" : ">", start);
      // Entities of the document's own could spell anything, anywhere.
      refuseInXml(!comment && UrlValues.indexOf(text, '[', start, end) < end);
      out.edit(
          start,
          end,
          Escaping.NONE,
          value -> walker.value(new Spot(Spot.Place.TEXT, "", outer), value));
      return end + (comment ? 3 : 1);
    }
    MarkupTag tag = MarkupTag.read(text, at);
    if (tag == null) {
      refuseInXml(true);
      out.edit(
          at,
          text.length(),
          Escaping.MARKUP,
          value -> walker.leaf(new Spot(Spot.Place.TEXT, "", outer), value));
      return text.length();
    }
    int name = at + (tag.closing() ? 2 : 1);
    out.edit(name, name + tag.name().length(), Escaping.NONE, walker::name);
    return tag(tag);
  }

  private int tag(MarkupTag tag) throws OpaqueBodyException {
    if (tag.closing()) {
      Open closed = open.poll();
      refuseInXml(closed == null || !closed.tag().equals(tag.name()));
      attributes(tag, "", outer);
      return tag.end();
    }
    if (!xml) {
      open.clear();
    }
    Spot parent = open.isEmpty() ? outer : open.element().content();
    Spot element = new Spot(Spot.Place.MARKUP, localName(tag.name()), parent);
    String field =
        tag.attributes().isEmpty() ? "" : tag.value(text, "name", "key", "property", "http-equiv");
    if (tag.is("input") && field.isEmpty()) {
      field =
          tag.value(text, "type").equalsIgnoreCase("password") ? "password" : tag.value(text, "id");
    }
    boolean masked = tag.is("input") && tag.value(text, "type").equalsIgnoreCase("password");
    attributes(
        tag,
        field,
        masked ? new Spot(Spot.Place.MARKUP, "password", outer) : xml ? element : outer);
    if (!tag.empty() && (xml || !(tag.is("input") || tag.is("meta")))) {
      open.push(
          new Open(
              tag.name(),
              field.isEmpty() || !(xml || tag.is("textarea"))
                  ? element
                  : new Spot(Spot.Place.MARKUP, field, element)));
    }
    if (open.size() > walker.limits().maxNesting()) {
      throw new OpaqueBodyException(OpaqueBodyException.TOO_DEEP);
    }
    if (xml || !(tag.is("script") || tag.is("style"))) {
      return tag.end();
    }
    int end = text.indexOf("</", tag.end());
    while (end >= 0 && !text.regionMatches(true, end + 2, tag.name(), 0, tag.name().length())) {
      end = text.indexOf("</", end + 2);
    }
    end = end < 0 ? text.length() : end;
    content(tag.end(), end, Escaping.NONE);
    return end;
  }

  private void attributes(MarkupTag tag, String field, @Nullable Spot parent) {
    boolean invisible =
        !field.isEmpty() && (tag.is("meta") || tag.value(text, "type").equalsIgnoreCase("hidden"));
    for (MarkupTag.Attribute attribute : tag.attributes()) {
      String name = attribute.name();
      out.edit(
          attribute.nameStart(),
          attribute.nameStart() + name.length(),
          Escaping.NONE,
          walker::name);
      boolean ofField =
          !field.isEmpty() && (name.equalsIgnoreCase("value") || name.equalsIgnoreCase("content"));

      // These name a field or a vocabulary, and are no data of the element's.
      boolean label =
          name.startsWith("xmlns") || (name.equalsIgnoreCase("key") && !field.isEmpty());
      Spot spot =
          new Spot(
              ofField && invisible ? Spot.Place.HIDDEN : Spot.Place.MARKUP,
              ofField ? field : localName(name),
              ofField || name.equals("value") ? parent : outer);
      out.edit(
          attribute.start(),
          attribute.end(),
          Escaping.MARKUP,
          value -> label ? walker.name(value) : walker.value(spot, value));
    }
  }

  private void content(int from, int to, Escaping escaping) {
    int start = from;
    int end = to;
    while (start < end && text.charAt(start) <= ' ') {
      start++;
    }
    while (start < end && text.charAt(end - 1) <= ' ') {
      end--;
    }
    out.edit(
        start,
        end,
        escaping,
        value ->
            walker.value(
                open.isEmpty() ? new Spot(Spot.Place.TEXT, "", outer) : open.element().content(),
                value));
  }

  private int endOf(String marker, int from) throws OpaqueBodyException {
    int end = text.indexOf(marker, from);
    refuseInXml(end < 0);
    return end < 0 ? text.length() : end;
  }

  private void refuseInXml(boolean broken) throws OpaqueBodyException {
    if (xml && broken) {
      throw new OpaqueBodyException(OpaqueBodyException.MALFORMED);
    }
  }

  private static String localName(String name) {
    return name.substring(name.indexOf(':') + 1);
  }
}
