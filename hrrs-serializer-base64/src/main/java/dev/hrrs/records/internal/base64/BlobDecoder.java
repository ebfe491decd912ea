package dev.hrrs.records.internal.base64;

import dev.hrrs.api.Direction;
import dev.hrrs.api.Headers;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.Payload;
import dev.hrrs.api.RecordedResponse;
import dev.hrrs.api.spi.Text;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Arrays;

/** Decodes one blob, in either of the original's layouts, with or without our added fields. */
final class BlobDecoder {
  private final BlobCursor blob;
  private final int maxHeadBytes;

  BlobDecoder(ByteBuffer blob, int maxHeadBytes) {
    this.blob = new BlobCursor(blob.array(), blob.arrayOffset(), blob.limit());
    this.maxHeadBytes = maxHeadBytes;
  }

  void decodeInto(HttpRequestRecord.Builder record, Instant columnTime)
      throws MalformedLineException {
    record.uri(blob.utf("URI"));
    Headers headers = blob.headers(0, maxHeadBytes);
    record.headers(headers);
    if (isOldLayout(headers)) {
      long missing = blob.i64("body");
      record.payload(
          payload(withoutStrayBytes(blob.bytes(blob.i32("body"), "body"), headers), missing));
      return;
    }
    int missing = blob.i32("body");
    Payload payload = payload(blob.bytes(blob.i32("body"), "body"), missing);
    record.payload(payload);
    if (blob.remaining() > 0) {
      decodeAddedFields(record, columnTime, payload);
    }
  }

  /** Releases 0.1 to 0.3 wrote the count of missing bytes as i64, later ones as i32. */
  private boolean isOldLayout(Headers headers) {
    int newLength = blob.peekInt(4);
    int oldLength = blob.peekInt(8);
    boolean oldFits = oldLength >= 0 && 12L + oldLength == blob.remaining();
    boolean newFits =
        newLength >= 0
            && (8L + newLength == blob.remaining()
                || blob.peekInt(8L + newLength) == FieldTags.MAGIC);
    if (!oldFits || !newFits) {
      return oldFits;
    }
    // Both fit a body that starts with its own length, as framed Thrift does. In the old layout
    // that would be a cut body, which declared more than the new reading holds.
    return blob.peekInt(0) == 0 && oldLength > 0 && headers.contentLength() > newLength;
  }

  /** The old releases recorded each end-of-stream mark that the application read as 0xFF. */
  private static byte[] withoutStrayBytes(byte[] body, Headers headers) {
    int end = body.length;
    long declared = headers.contentLength();
    while (end > Math.max(declared, 0) && body[end - 1] == (byte) 0xff) {
      end--;
    }
    // With no declared length they may be real, unless the request had no body at all.
    boolean sure = declared >= 0 || (end == 0 && headers.first("Transfer-Encoding") == null);
    return sure && end < body.length ? Arrays.copyOf(body, end) : body;
  }

  private static Payload payload(byte[] bytes, long missing) throws MalformedLineException {
    if (missing < 0) {
      throw new MalformedLineException("the count of missing body bytes is " + missing);
    }
    return Payload.adopt(bytes)
        .withState(missing == 0 ? Payload.State.COMPLETE : Payload.State.CUT, missing);
  }

  private void decodeAddedFields(
      HttpRequestRecord.Builder record, Instant columnTime, Payload payload)
      throws MalformedLineException {
    if (blob.remaining() >= 4 && blob.peekInt(0) != FieldTags.MAGIC) {
      throw new MalformedLineException(blob.remaining() + " unknown bytes follow the body");
    }
    blob.i32("magic number");
    int version = blob.u8("version");
    if (version != FieldTags.VERSION && version != FieldTags.MESSAGE_VERSION) {
      throw new MalformedLineException(
          "newer format",
          "the record is in format version " + version + ", which needs a newer HRRS");
    }
    RecordedResponse response = null;
    for (int tag = blob.u8("field tag"); tag != FieldTags.END; tag = blob.u8("field tag")) {
      BlobCursor field =
          blob.slice(
              blob.i32("field length"), tag == FieldTags.RESPONSE_BODY ? "response body" : "field");
      switch (tag) {
        case FieldTags.MICROS ->
            record.timestamp(columnTime.plusNanos(field.u16("time") % 1000 * 1000L));
        case FieldTags.CONNECTION -> record.connection(field.text());
        case FieldTags.CLIENT -> record.client(field.text());
        case FieldTags.PROTOCOL -> record.protocol(field.text());
        case FieldTags.SCHEME -> record.scheme(field.text());
        case FieldTags.DIRECTION -> record.direction(direction(field.text()));
        case FieldTags.PARENT -> record.parent(field.text());
        case FieldTags.FIELDS -> record.fields(FieldsCodec.read(field));
        case FieldTags.FROM_CACHE -> record.fromCache(true);
        case FieldTags.TRAILERS -> record.trailers(headers(field));
        case FieldTags.BODY_STATE -> record.payload(withState(payload, field));
        case FieldTags.EXACT_ID -> record.id(field.text());
        case FieldTags.EXACT_GROUP -> record.group(field.text());
        case FieldTags.RESPONSE_HEAD -> response = responseHead(field);
        default -> response = response == null ? null : withField(response, tag, field);
      }
    }
    if (blob.remaining() > 0) {
      throw new MalformedLineException(blob.remaining() + " unknown bytes follow the record");
    }
    record.response(response);
  }

  private static Direction direction(String label) throws MalformedLineException {
    try {
      return Direction.parse(label);
    } catch (IllegalArgumentException unknown) {
      throw new MalformedLineException(Text.cause(unknown));
    }
  }

  private RecordedResponse responseHead(BlobCursor field) throws MalformedLineException {
    int status = field.u16("status");
    if (status > 999) {
      throw new MalformedLineException("the response's status is " + status);
    }
    return RecordedResponse.of(status, headers(field), Payload.EMPTY);
  }

  private RecordedResponse withField(RecordedResponse response, int tag, BlobCursor field)
      throws MalformedLineException {
    Payload body = response.payload();
    return switch (tag) {
      case FieldTags.RESPONSE_DURATION ->
          response.withDuration(Duration.of(field.i64("duration"), ChronoUnit.MICROS));
      case FieldTags.RESPONSE_TRAILERS -> response.withTrailers(headers(field));
      case FieldTags.RESPONSE_BODY_STATE -> response.withPayload(withState(body, field));
      case FieldTags.RESPONSE_BODY ->
          response.withPayload(
              Payload.adopt(field.bytes(field.remaining(), "response body"))
                  .withState(body.state(), body.missingBytes()));
      default -> response; // A later release's field.
    };
  }

  private Headers headers(BlobCursor field) throws MalformedLineException {
    return field.headers(field.position(), maxHeadBytes);
  }

  private static Payload withState(Payload payload, BlobCursor field)
      throws MalformedLineException {
    int code = field.u8("body state");
    long missing = field.i64("body state");
    if (missing < 0 || (code == 0 && missing > 0)) {
      throw new MalformedLineException("the count of missing body bytes is " + missing);
    }
    // Whatever a later release means by a new state, the body is not whole.
    return payload.withState(
        code < FieldTags.STATES.size() ? FieldTags.STATES.get(code) : Payload.State.CUT, missing);
  }
}
