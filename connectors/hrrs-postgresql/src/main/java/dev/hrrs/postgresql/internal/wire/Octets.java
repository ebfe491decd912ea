package dev.hrrs.postgresql.internal.wire;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Arrays;
import java.util.function.UnaryOperator;

/** Text of the wire is kept with one char to a byte, since a client may use any encoding. */
public final class Octets {
  private Octets() {}

  public static String of(byte[] bytes) {
    return new String(bytes, ISO_8859_1);
  }

  public static String ofText(String text) {
    return of(text.getBytes(UTF_8));
  }

  /** As UTF-8 where it is that, and else as Latin-1. */
  public static String toText(String octets) {
    byte[] bytes = octets.getBytes(ISO_8859_1);
    String text = new String(bytes, UTF_8);
    return text.indexOf('\uFFFD') < 0 || Arrays.equals(text.getBytes(UTF_8), bytes) ? text : octets;
  }

  /** Changes it as text, and keeps its encoding. */
  public static String edit(String octets, UnaryOperator<String> change) {
    String text = toText(octets);
    String edited = change.apply(text);
    boolean latin = text.equals(octets) && !ofText(text).equals(octets);
    return edited.equals(text) ? octets : latin ? of(edited.getBytes(ISO_8859_1)) : ofText(edited);
  }
}
