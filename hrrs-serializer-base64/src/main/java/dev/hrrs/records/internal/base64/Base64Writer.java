package dev.hrrs.records.internal.base64;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.hrrs.api.Direction;
import dev.hrrs.api.Headers;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.HttpRequestRecordWriter;
import dev.hrrs.api.Payload;
import dev.hrrs.api.RecordKind;
import dev.hrrs.api.RecordRejectedException;
import dev.hrrs.api.RecordedResponse;
import java.io.IOException;
import java.io.OutputStream;
import java.time.Duration;
import java.time.temporal.ChronoField;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Writes each record as one line that the original HRRS can read too. */
public final class Base64Writer implements HttpRequestRecordWriter {
  private final OutputStream out;
  private final Base64Stream base64;
  private final TimeColumn timeColumn = new TimeColumn();
  private final BlobBuffer frame = new BlobBuffer();

  public Base64Writer(OutputStream out) {
    this.out = out;
    this.base64 = new Base64Stream(out);
  }

  @Override
  public void write(HttpRequestRecord record) throws IOException {
    writeFields(record);
    out.write('\n');
  }

  public void writeFields(HttpRequestRecord record) throws IOException {
    // All that can reject the record comes first, so that no part of a line is left behind.
    byte[] time = timeColumn.spell(record.timestamp());
    String id = column(record.id());
    String group = column(record.group());
    frame.clear();
    frame.utf(record.uri(), "its URI");
    frame.headers(record.headers());
    frame.i32((int) Math.min(record.payload().missingBytes(), Integer.MAX_VALUE));
    frame.i32(record.payload().size());
    int bodyAt = frame.size();
    frame.i32(FieldTags.MAGIC);
    frame.u8(
        record.kind() == RecordKind.HTTP && record.direction() == null
            ? FieldTags.VERSION
            : FieldTags.MESSAGE_VERSION);
    int fieldsAt = frame.size();
    frame.textField(FieldTags.EXACT_ID, id.equals(record.id()) ? null : record.id());
    frame.textField(FieldTags.EXACT_GROUP, group.equals(record.group()) ? null : record.group());
    addRequestFields(record);
    Payload responseBody = addResponseFields(record.response());
    int responseBodyAt = frame.size();
    frame.u8(FieldTags.END);

    writeColumn(id.getBytes(UTF_8));
    writeColumn(time);
    writeColumn(group.getBytes(UTF_8));
    writeColumn(record.method().getBytes(US_ASCII));
    base64.begin();
    writeFrame(0, bodyAt);
    base64.write(record.payload().asByteBuffer());
    if (responseBodyAt > fieldsAt) {
      writeFrame(bodyAt, responseBodyAt);
      base64.write(responseBody.asByteBuffer());
      writeFrame(responseBodyAt, frame.size());
    }
    base64.end();
  }

  /**
   * A column cannot hold a tab, a line break, or what readers pass over. The blob keeps the exact
   * text.
   */
  private static String column(String text) {
    for (int i = 0; i < text.length(); i++) {
      if (text.charAt(i) < ' ' || text.charAt(i) == '\ufeff') {
        return text.replaceAll("[\t\n\r\ufeff\0]", " ");
      }
    }
    return text;
  }

  private void addRequestFields(HttpRequestRecord record) throws RecordRejectedException {
    int micros = record.timestamp().get(ChronoField.MICRO_OF_SECOND) % 1000;
    if (micros != 0) {
      frame.beginField(FieldTags.MICROS);
      frame.u16(micros);
      frame.endField();
    }
    frame.textField(FieldTags.CONNECTION, record.connection());
    frame.textField(FieldTags.CLIENT, record.client());
    frame.textField(FieldTags.PROTOCOL, record.protocol());
    frame.textField(FieldTags.SCHEME, record.scheme());
    Direction direction = record.direction();
    frame.textField(FieldTags.DIRECTION, direction == null ? null : direction.label());
    frame.textField(FieldTags.PARENT, record.parent());
    if (!record.fields().isEmpty()) {
      frame.beginField(FieldTags.FIELDS);
      FieldsCodec.write(record.fields(), frame);
      frame.endField();
    }
    if (record.isFromCache()) {
      frame.beginField(FieldTags.FROM_CACHE);
      frame.endField();
    }
    addTrailers(FieldTags.TRAILERS, record.trailers());
    Payload body = record.payload();
    boolean toldByMissingCount =
        body.state() == Payload.State.CUT
            && body.missingBytes() > 0
            && body.missingBytes() <= Integer.MAX_VALUE;
    if (!toldByMissingCount) {
      addState(FieldTags.BODY_STATE, body);
    }
  }

  /** Returns the body, whose bytes belong right after the fields added here. */
  private Payload addResponseFields(@Nullable RecordedResponse response)
      throws RecordRejectedException {
    if (response == null) {
      return Payload.EMPTY;
    }
    frame.beginField(FieldTags.RESPONSE_HEAD);
    frame.u16(response.status());
    frame.headers(response.headers());
    frame.endField();
    Duration duration = response.duration();
    if (duration != null) {
      frame.beginField(FieldTags.RESPONSE_DURATION);
      frame.i64(TimeUnit.MICROSECONDS.convert(duration));
      frame.endField();
    }
    addTrailers(FieldTags.RESPONSE_TRAILERS, response.trailers());
    addState(FieldTags.RESPONSE_BODY_STATE, response.payload());
    if (response.payload().size() > 0) {
      frame.u8(FieldTags.RESPONSE_BODY);
      frame.i32(response.payload().size());
    }
    return response.payload();
  }

  private void addTrailers(int tag, Headers trailers) throws RecordRejectedException {
    if (!trailers.isEmpty()) {
      frame.beginField(tag);
      frame.headers(trailers);
      frame.endField();
    }
  }

  private void addState(int tag, Payload payload) {
    if (!payload.isComplete()) {
      frame.beginField(tag);
      frame.u8(FieldTags.STATES.indexOf(payload.state()));
      frame.i64(payload.missingBytes());
      frame.endField();
    }
  }

  private void writeColumn(byte[] text) throws IOException {
    out.write(text);
    out.write('\t');
  }

  private void writeFrame(int from, int to) throws IOException {
    base64.write(frame.range(from, to));
  }

  @Override
  public void flush() throws IOException {
    out.flush();
  }

  @Override
  public void close() throws IOException {
    out.close();
  }
}
