package dev.hrrs.net.spi.message;

import java.net.ProtocolException;

/** A message states a length that is past the limit, and its connection is to be refused. */
public final class OversizeException extends ProtocolException {
  public OversizeException(String what, long length, long limit) {
    super(
        what
            + " states a length of "
            + Long.toUnsignedString(length)
            + " bytes, and the limit is "
            + limit);
  }
}
