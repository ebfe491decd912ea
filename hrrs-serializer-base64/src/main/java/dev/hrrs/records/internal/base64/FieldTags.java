package dev.hrrs.records.internal.base64;

import dev.hrrs.api.Payload;
import java.util.List;

/** The numbers that frame our added fields. They are stored in users' files, so none may change. */
final class FieldTags {
  /** "HRRS" in ASCII. */
  static final int MAGIC = 0x48525253;

  static final int VERSION = 1;

  /** Of the records that release 1 would send as HTTP requests, so that it skips them. */
  static final int MESSAGE_VERSION = 2;

  /** Closes the fields, so that a line torn between two of them does not pass for whole. */
  static final int END = 0;

  static final int MICROS = 1;
  static final int CONNECTION = 2;
  static final int CLIENT = 3;
  static final int PROTOCOL = 4;
  static final int SCHEME = 5;
  static final int TRAILERS = 6;
  static final int BODY_STATE = 7;
  static final int RESPONSE_HEAD = 8;
  static final int RESPONSE_DURATION = 9;
  static final int RESPONSE_TRAILERS = 10;
  static final int RESPONSE_BODY_STATE = 11;
  static final int RESPONSE_BODY = 12;
  static final int EXACT_ID = 13;
  static final int EXACT_GROUP = 14;
  static final int FROM_CACHE = 15;
  static final int DIRECTION = 16;
  static final int PARENT = 17;
  static final int FIELDS = 18;

  /** A body state is stored as its place in this list. */
  static final List<Payload.State> STATES =
      List.of(
          Payload.State.COMPLETE, Payload.State.CUT, Payload.State.UNREAD, Payload.State.REMOVED);

  private FieldTags() {}
}
