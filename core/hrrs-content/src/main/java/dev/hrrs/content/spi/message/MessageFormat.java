package dev.hrrs.content.spi.message;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.Payload;
import dev.hrrs.api.RecordKind;
import dev.hrrs.api.RecordedResponse;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Reads the bodies of one protocol, for rules, scripts, diff and reports. It is found by {@link
 * java.util.ServiceLoader}.
 *
 * <p>Values are maps, lists, {@link AnyOrder}s, strings, BigDecimals, booleans and null. A body
 * that is cut gives what it has. One that is malformed is an IllegalArgumentException.
 */
public interface MessageFormat {

  /** A list whose order means nothing. */
  record AnyOrder(List<?> items) {}

  /** Gives each value of a record its new text, or the same. */
  interface ValueEditor {
    /** {@code names} are those that it may go by, and may be none. */
    String edit(List<String> names, String value);

    /** For a value that has a name, which the recording does not show. */
    String editUnknown(String value);
  }

  /** Changes the values of records. It may learn from them, and any thread may use it. */
  interface Rewriter {
    /** The record's headers and body, which is whole. */
    HttpRequestRecord request(HttpRequestRecord record, ValueEditor editor);

    /** The response's body, which is whole. */
    Payload response(HttpRequestRecord record, RecordedResponse response, ValueEditor editor);
  }

  /** Null if its bodies are just bytes, or its module is absent. */
  static @Nullable MessageFormat of(HttpRequestRecord record) {
    return MessageFormats.ALL.get(record.kind());
  }

  RecordKind kind();

  /** What a script sees of a request, by the names of its members. */
  Map<String, @Nullable Object> members(HttpRequestRecord record);

  Map<String, @Nullable Object> members(HttpRequestRecord record, RecordedResponse response);

  /** The record after a script has set one of those members. */
  HttpRequestRecord withMember(HttpRequestRecord record, String name, String text);

  /** What two callers must agree in. */
  Map<String, @Nullable Object> compared(HttpRequestRecord record);

  /** What two servers must agree in. */
  Map<String, @Nullable Object> compared(HttpRequestRecord record, RecordedResponse response);

  /** In a word or two, and alike for all servers. */
  String outcome(RecordedResponse response);

  /** The request and any response, in lines for people. */
  List<String> describe(HttpRequestRecord record);

  /** The words of a command that sends the request again. */
  List<String> command(HttpRequestRecord record, @Nullable String target);

  Rewriter newRewriter();
}
