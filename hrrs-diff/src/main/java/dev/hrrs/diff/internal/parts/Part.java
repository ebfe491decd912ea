package dev.hrrs.diff.internal.parts;

import static java.util.Objects.requireNonNullElse;

import java.security.SecureRandom;
import java.util.List;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * A piece of a message in the form in which it is compared: a text, named fields whose order does
 * not count, items in an order, or several of these. Parts are equal only to themselves; equal
 * content has an equal {@link #hash}.
 */
public final class Part {

  public static final String STATUS = "status";
  public static final String HEADERS = "headers";
  public static final String COOKIE = "cookie";
  public static final String OBJECT = "object";
  public static final String ARRAY = "array";
  public static final String STRING = "string";
  public static final String NUMBER = "number";
  public static final String BOOLEAN = "boolean";
  public static final String DOCUMENT = "document";
  public static final String ELEMENT = "element";
  public static final String TEXT = "text";
  public static final String LINES = "lines";
  public static final String URL = "url";
  public static final String BYTES = "bytes";
  public static final String BYTE = "byte";
  public static final String OCTETS = "octets";
  public static final String NOTHING = "nothing";

  /** A text with JSON in it: the text around, and then each piece of JSON. */
  public static final String TEMPLATE = "template";

  /** Stands for a piece of JSON in the text around it. */
  public static final String JSON_MARK = "{\u2026}";

  public static final String SIGNED_TOKEN = "jwt";

  /** A list that mostly has one item, and then needs no step in a path. */
  public static final String REPEATED = "repeated";

  /** Chosen anew for each run, so that no answer can be made to collide with another. */
  private static final long SEED = new SecureRandom().nextLong();

  private final String type;
  private final String name;
  private final String text;
  private final List<Part> fields;
  private final List<Part> items;
  private final long hash;
  private final boolean unordered;
  private boolean open;

  private boolean mayBeBytes;
  private @Nullable UnaryOperator<String> step;
  private @Nullable Supplier<@Nullable Part> reader;
  private @Nullable Part inner;

  public Part(String type, String name, String text, List<Part> fields, List<Part> items) {
    this(type, name, text, fields, items, false);
  }

  private Part(
      String type,
      String name,
      String text,
      List<Part> fields,
      List<Part> items,
      boolean unordered) {
    this.unordered = unordered;
    this.type = type;
    this.name = name;
    this.text = text;
    this.fields = List.copyOf(fields);
    this.items = List.copyOf(items);
    long sum = 0;
    for (Part field : fields) {
      sum += mix(hashOf(field.name), field.hash);
    }
    long whole = mix(mix(kind().hashCode(), hashOf(text)), sum);
    for (Part item : items) {
      whole = unordered ? whole + mix(0, item.hash) : mix(whole, item.hash);
    }
    this.hash = whole;
  }

  public static Part leaf(String type, String name, String text) {
    return new Part(type, name, text, List.of(), List.of());
  }

  static Part ofFields(String type, String name, List<Part> fields) {
    return new Part(type, name, "", fields, List.of());
  }

  static Part ofItems(String type, String name, List<Part> items) {
    return new Part(type, name, "", List.of(), items);
  }

  /** Its items keep their order, which is the best hint at pairs where their values vary. */
  static Part ofUnordered(String name, List<Part> items) {
    return new Part(ARRAY, name, "", List.of(), items, true);
  }

  /** Whether the order of its items means nothing. */
  public boolean isUnordered() {
    return unordered;
  }

  public static long hashOf(String text) {
    return hashOf(text, 0, text.length());
  }

  public static long hashOf(String text, int from, int to) {
    long hash = SEED;
    for (int i = from; i < to; i++) {
      hash = (hash ^ text.charAt(i)) * 0x9e3779b97f4a7c15L;
      hash ^= hash >>> 29;
    }
    return hash;
  }

  public static long mix(long first, long second) {
    long mixed = (first ^ SEED) * 0x9e3779b97f4a7c15L + second;
    mixed = (mixed ^ (mixed >>> 32)) * 0xd6e8feb86659fd93L;
    return mixed ^ (mixed >>> 29);
  }

  /** A change of it is never hidden by noise in a value. */
  public String type() {
    return type;
  }

  /** Its type, or for an element its tag. */
  public String kind() {
    return type.equals(ELEMENT) ? '<' + name : type;
  }

  public String name() {
    return name;
  }

  public String text() {
    return text;
  }

  public List<Part> fields() {
    return fields;
  }

  public List<Part> items() {
    return items;
  }

  public long hash() {
    return hash;
  }

  /** The text of a field; empty if it has none of that name. */
  public String field(String wanted) {
    for (Part field : fields) {
      if (field.name.equals(wanted)) {
        return field.text;
      }
    }
    return "";
  }

  /** Whether the message was cut inside it, so that its end is unknown. */
  public boolean isOpen() {
    return open;
  }

  Part leftOpen(boolean cut) {
    open = cut;
    return this;
  }

  /** How a plugged-in reader spells a field's name as a step of a path. */
  public @Nullable UnaryOperator<String> step() {
    return step;
  }

  Part spelledBy(UnaryOperator<String> spelling) {
    step = spelling;
    return this;
  }

  Part holding(Supplier<@Nullable Part> content) {
    reader = content;
    return this;
  }

  /** Whether its format doesn't tell text from bytes, so that it may be text only by chance. */
  public boolean mayBeBytes() {
    return mayBeBytes;
  }

  Part fromBytes() {
    mayBeBytes = true;
    return this;
  }

  /**
   * What its text holds, such as JSON or a URL. It is read only once the text is seen to differ.
   */
  public @Nullable Part inner() {
    if (inner == null && !open) {
      inner =
          reader != null
              ? reader.get()
              : type.equals(STRING) || type.equals(TEXT) || type.equals(COOKIE)
                  ? InnerLayers.of(this)
                  : null;
    }
    return inner;
  }

  /** What it stands for: itself, unless its text is only the bytes of a message. */
  public Part content() {
    return reader == null ? this : requireNonNullElse(inner(), this);
  }

  /** Visits it and what is in it, in order, for as long as the visitor returns true. */
  public boolean visit(Predicate<Part> visitor) {
    if (!content().equals(this)) {
      return content().visit(visitor);
    }
    if (!visitor.test(this)) {
      return false;
    }
    for (Part field : fields) {
      if (!field.visit(visitor)) {
        return false;
      }
    }
    for (Part item : items) {
      if (!item.visit(visitor)) {
        return false;
      }
    }
    return true;
  }
}
