package dev.hrrs.content.spi.alignment;

import java.util.List;

/** An item of a list, as {@link ListAlignment} sees it. */
public interface ListItem {

  /** One thing that an item shows: hashes of a field's name, and of that with its value. */
  record Feature(long field, long value, boolean isWord) {}

  /** The same for equal items. */
  long hash();

  /** The same for items that differ only in generated values, such as tokens. */
  long roughHash();

  /** Items of two kinds, such as a heading and a table, are no versions of each other. */
  String kind();

  /** A bounded number, from its start. */
  List<Feature> features();
}
