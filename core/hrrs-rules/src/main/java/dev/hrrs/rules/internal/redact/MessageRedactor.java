package dev.hrrs.rules.internal.redact;

import dev.hrrs.api.Headers;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.Payload;
import dev.hrrs.api.RecordKind;
import dev.hrrs.api.RecordedResponse;
import dev.hrrs.content.spi.coding.BodyText;
import dev.hrrs.content.spi.coding.OpaqueBodyException;
import dev.hrrs.content.spi.message.MessageFormat;
import dev.hrrs.streams.spi.Messages;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;

/**
 * Takes the bodies of other protocols than HTTP through redaction. What can't be read is removed,
 * since a stand-in would be sent as a command.
 */
final class MessageRedactor implements MessageFormat.ValueEditor {
  /** What a server's bytes count as, for the rule that lets types of bodies stay. */
  static final String TYPE = "application/octet-stream";

  private final RedactionContext run;
  private final SecretEditor editor;
  private final BodyRedactor bodies;

  private interface Change {
    Payload apply() throws OpaqueBodyException;
  }

  MessageRedactor(RedactionContext run, SecretEditor editor, BodyRedactor bodies) {
    this.run = run;
    this.editor = editor;
    this.bodies = bodies;
  }

  /** Sets the headers, the body and the response. */
  void redact(HttpRequestRecord record, HttpRequestRecord.Builder redacted) {
    MessageFormat format = MessageFormat.of(record);
    MessageFormat.Rewriter rewriter =
        format == null || !run.targets.reachBodies()
            ? null
            : run.rewriters.computeIfAbsent(format, MessageFormat::newRewriter);
    if (Messages.isPush(record)) {
      editor.startResponse();
    }
    Payload body =
        guarded(
            record.payload(),
            () -> {
              if (rewriter == null) {
                return bytes(record, record.payload());
              }
              HttpRequestRecord edited = rewriter.request(record, this);
              redacted.headers(edited.headers());
              return edited.payload();
            });
    redacted.payload(body);
    if (body.state() == Payload.State.REMOVED && record.kind() == RecordKind.POSTGRESQL) {
      // The others hold SQL.

      redacted.headers(
          Headers.of(
              record.headers().asList().stream()
                  .filter(header -> header.is(Messages.TRANSACTION) || header.is("Connection"))
                  .toList()));
    }
    RecordedResponse response = record.response();
    if (response != null) {
      editor.startResponse();
      redacted.response(
          response.withPayload(
              guarded(
                  response.payload(),
                  () ->
                      rewriter == null
                          ? bytes(record, response.payload())
                          : rewriter.response(record, response, this))));
    }
  }

  private Payload guarded(Payload payload, Change change) {
    String reason = "cut";
    try {
      if (payload.isComplete()) {
        return payload.size() == 0 ? payload : change.apply();
      }
    } catch (OpaqueBodyException opaque) {
      reason = opaque.reason();
    } catch (IllegalArgumentException malformed) {
      reason = OpaqueBodyException.MALFORMED;
    }
    return payload.state() == Payload.State.REMOVED || bodies.keeps(TYPE, reason)
        ? payload
        : Payload.EMPTY.withState(Payload.State.REMOVED, payload.size() + payload.missingBytes());
  }

  private Payload bytes(HttpRequestRecord record, Payload payload) throws OpaqueBodyException {
    byte[] bytes = payload.bytes();
    // A close starts with its code.

    int from = record.method().equals("CLOSE") ? Math.min(2, bytes.length) : 0;
    byte[] text = Arrays.copyOfRange(bytes, from, bytes.length);
    if (record.kind() == RecordKind.POSTGRESQL || !BodyText.isText(text)) {
      throw new OpaqueBodyException(OpaqueBodyException.UNKNOWN_TYPE);
    }
    // Raw messages may state the lengths of their parts, in ways that are not known here.

    boolean keepsLength = record.kind() == RecordKind.RAW || from > 0;
    editor.keepLengths(keepsLength);
    try {
      byte[] edited = bodies.content(Headers.EMPTY, text, "", false, List.of());
      if (keepsLength && edited.length != text.length) {
        throw new OpaqueBodyException("would change its length");
      }
      return Payload.adopt(
          ByteBuffer.allocate(from + edited.length).put(bytes, 0, from).put(edited).array());
    } finally {
      editor.keepLengths(false);
    }
  }

  @Override
  public String edit(List<String> names, String value) {
    String named = editor.ofColumn(names, value);
    if (named != null) {
      return named;
    }
    // The name that is most like a secret's goes first, since under another only a part might be
    // replaced.

    for (String name : names) {
      String edited = bodies.wants(name) ? bodies.field(List.of(name), value, true) : value;
      if (!edited.equals(value)) {
        return edited;
      }
    }
    return bodies.field(List.of(names.isEmpty() ? "" : names.get(0)), value, true);
  }

  @Override
  public String editUnknown(String value) {
    String edited = editor.ofUnknownColumn(value);
    return edited != null ? edited : edit(List.of(), value);
  }
}
