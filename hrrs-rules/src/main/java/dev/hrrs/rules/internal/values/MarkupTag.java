package dev.hrrs.rules.internal.values;

import dev.hrrs.content.spi.coding.Escaping;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** An opening or closing tag, with the ranges of its attributes. */
record MarkupTag(String name, boolean closing, boolean empty, List<Attribute> attributes, int end) {
  /** One with no value has an empty range. */
  record Attribute(String name, int nameStart, int start, int end, boolean quoted) {}

  /** Whether a tag starts here. An address in angle brackets is none. */
  static boolean startsAt(String text, int at) {
    int start = text.startsWith("</", at) ? at + 2 : at + 1;
    int end = nameEnd(text, start);
    return end > start
        && end < text.length()
        && (Character.isLetter(text.charAt(start)) || text.charAt(start) == '_')
        && endsName(text.charAt(end));
  }

  private static int nameEnd(String text, int start) {
    int i = start;
    while (i < text.length()
        && (Character.isLetterOrDigit(text.charAt(i)) || "_:.-".indexOf(text.charAt(i)) >= 0)) {
      i++;
    }
    return i;
  }

  private static boolean endsName(char c) {
    return c <= ' ' || c == '/' || c == '>';
  }

  /** Null if the text ends inside the tag. */
  static @Nullable MarkupTag read(String text, int at) {
    boolean closing = text.startsWith("</", at);
    int start = at + (closing ? 2 : 1);
    int i = nameEnd(text, start);
    String name = text.substring(start, i);
    List<Attribute> attributes = new ArrayList<>();
    while (i < text.length() && text.charAt(i) != '>') {
      if (endsName(text.charAt(i))) {
        i++;
        continue;
      }
      Attribute attribute = attribute(text, i);
      attributes.add(attribute);
      i = attribute.end() + (attribute.quoted() ? 1 : 0);
    }
    return i >= text.length()
        ? null
        : new MarkupTag(name, closing, text.charAt(i - 1) == '/', attributes, i + 1);
  }

  private static Attribute attribute(String text, int start) {
    int nameEnd = start + 1;
    while (nameEnd < text.length()
        && !endsName(text.charAt(nameEnd))
        && text.charAt(nameEnd) != '=') {
      nameEnd++;
    }
    String name = text.substring(start, nameEnd);
    int i = skipSpace(text, nameEnd);
    if (!text.startsWith("=", i)) {
      return new Attribute(name, start, nameEnd, nameEnd, false);
    }
    i = skipSpace(text, i + 1);
    if (text.startsWith("\"", i) || text.startsWith("'", i)) {
      return new Attribute(
          name, start, i + 1, UrlValues.indexOf(text, text.charAt(i), i + 1, text.length()), true);
    }
    int end = i;
    while (end < text.length() && text.charAt(end) > ' ' && text.charAt(end) != '>') {
      end++;
    }
    return new Attribute(name, start, i, end, false);
  }

  private static int skipSpace(String text, int from) {
    int i = from;
    while (i < text.length() && text.charAt(i) <= ' ') {
      i++;
    }
    return i;
  }

  boolean is(String other) {
    return name.equalsIgnoreCase(other);
  }

  /** The decoded value of the first of these attributes that it has, or an empty string. */
  String value(String text, String... names) {
    for (String wanted : names) {
      for (Attribute attribute : attributes) {
        if (attribute.name().equalsIgnoreCase(wanted)) {
          return Escaping.MARKUP.decode(text.substring(attribute.start(), attribute.end()));
        }
      }
    }
    return "";
  }
}
