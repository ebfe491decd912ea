package dev.hrrs.telegram.internal;

import java.nio.ByteOrder;
import java.util.Locale;

/** The types of the notation. */
enum ValueType {
  BE(8),
  LE(8),
  H(8),
  BLOB(1024),
  SEP(64),
  STX(64),
  USTR(0),
  ISTR(0),
  FIXP(0),
  STR(0),
  NSEP(0),
  HDLC(0),
  VAIN(0),
  ERR(0);

  /** 0 if it takes no length. */
  final int maxLength;

  ValueType(int maxLength) {
    this.maxLength = maxLength;
  }

  String label() {
    return name().toLowerCase(Locale.ROOT);
  }

  boolean isInteger() {
    return this == BE || this == LE || this == H;
  }

  boolean isBigEndian() {
    return this == BE || (this == H && ByteOrder.nativeOrder().equals(ByteOrder.BIG_ENDIAN));
  }

  boolean isBinary() {
    return isInteger() || this == BLOB || this == HDLC;
  }

  /** Whether only the byte after it shows where it ends. */
  boolean isDigits() {
    return this == USTR || this == ISTR || this == FIXP;
  }
}
