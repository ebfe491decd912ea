package dev.hrrs.streams.spi;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URLDecoder;
import java.net.URLEncoder;

/** How a replay speaks to the stubs behind its target. */
public final class StubHeaders {
  /**
   * On a replayed request: its record's id, percent-encoded, a semicolon, and what tells this
   * sending from every other.
   */
  public static final String RECORD = "X-HRRS-Record";

  /**
   * With the same value, on an OPTIONS request: asks which calls that sending has caused. The
   * answer has it too.
   */
  public static final String REPORT = "X-HRRS-Calls";

  /**
   * On the recorded response of a call that got none: {@code timeout}, {@code connect} or {@code
   * io}.
   */
  public static final String FAILURE = "X-HRRS-Failure";

  private StubHeaders() {}

  public static String value(String recordId, String sending) {
    return URLEncoder.encode(recordId, UTF_8) + ";" + sending;
  }

  public static String recordIdIn(String value) {
    String id = value.split(";", 2)[0].strip();
    try {
      return URLDecoder.decode(id, UTF_8);
    } catch (IllegalArgumentException typedByHand) {
      return id;
    }
  }
}
