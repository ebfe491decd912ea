package dev.hrrs.system;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.hrrs.api.Headers;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.Payload;
import dev.hrrs.api.RecordedResponse;
import dev.hrrs.content.spi.message.MessageFormat;
import dev.hrrs.distiller.spi.ExchangeText;
import dev.hrrs.net.spi.TargetUrl;
import dev.hrrs.net.spi.message.ConnectionRecorder;
import dev.hrrs.net.spi.message.Framing;
import dev.hrrs.net.spi.message.MessageDecoder;
import dev.hrrs.net.spi.message.MessageProtocol;
import dev.hrrs.net.spi.message.RawDecoder;
import dev.hrrs.net.spi.websocket.WebSocketDecoder;
import dev.hrrs.report.spi.CurlCommand;
import dev.hrrs.rules.BodyLimits;
import dev.hrrs.rules.Rules;
import dev.hrrs.testing.Traffic;
import java.io.IOException;
import java.net.ProtocolException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * Gives a fuzzer's input to the readers of messages. An input is a row of pieces, each with a byte
 * for its side and its length.
 */
final class MessageFuzzing {
  private static final Rules REDACTION =
      Rules.builder().add("redact", "credentials").add("redact", "column:b").build();
  private static final MessageProtocol POSTGRESQL =
      MessageProtocol.of(TargetUrl.parse("postgresql://db"));
  private static final List<String> FRAMINGS =
      List.of(
          "line",
          "delimiter:616162",
          "length:be4",
          "length:le2@1-1",
          "length:be8",
          "fixed:3",
          "idle:1ms");

  private MessageFuzzing() {}

  static List<HttpRequestRecord> webSocket(byte[] input) throws IOException {
    HttpRequestRecord upgrade =
        Traffic.record(1).toBuilder()
            .response(
                RecordedResponse.of(
                    101,
                    Headers.of("Sec-WebSocket-Extensions", "permessage-deflate"),
                    Payload.EMPTY))
            .build();
    return decode(input, recorder -> new WebSocketDecoder(upgrade, recorder));
  }

  static List<HttpRequestRecord> raw(byte[] input) throws IOException {
    return decode(
        input,
        recorder ->
            new RawDecoder(
                recorder, "tcp", Framing.parse(FRAMINGS.get(input.length % FRAMINGS.size()))));
  }

  static List<HttpRequestRecord> postgres(byte[] input) throws IOException {
    return decode(input, recorder -> POSTGRESQL.newDecoder(recorder, Framing.DEFAULT));
  }

  /** A statement, and after a NUL the data of its COPY. */
  static List<HttpRequestRecord> sql(byte[] input) throws IOException {
    String[] parts = new String(input, ISO_8859_1).split("\0", 2);
    return postgres(
        pieces(
            true,
            message('Q', parts[0] + "\0")
                + (parts.length < 2 ? "" : message('d', parts[1]) + message('c', "")),
            false,
            message('D', "\0\1\0\0\0\1x") + message('Z', "I")));
  }

  private static List<HttpRequestRecord> decode(
      byte[] input, Function<ConnectionRecorder, MessageDecoder> decoders) throws IOException {
    List<HttpRequestRecord> records = new ArrayList<>();
    MessageDecoder decoder =
        decoders.apply(
            new ConnectionRecorder(
                "c",
                "c",
                "192.0.2.1",
                new ConnectionRecorder.Limits(2000, new AtomicLong(1 << 20), note -> {}),
                records::add));
    long micros = 1_800_000_000_000_000L;
    try {
      for (int at = 0, end; at + 1 < input.length; at = end) {
        end = Math.min(input.length, at + 2 + (input[at] & 0x7f));
        if (input[at] >= 0) {
          decoder.fromClient(input, at + 1, end, micros + at);
        } else {
          decoder.fromServer(input, at + 1, end, micros + at);
        }
      }
      decoder.end(micros, true);
    } catch (ProtocolException refused) {
      decoder.end(micros, false);
    }
    for (int i = 0; i < records.size(); i++) {
      records.set(i, use(records.get(i)));
    }
    return records;
  }

  private static HttpRequestRecord use(HttpRequestRecord record) throws IOException {
    assertThat(ExchangeText.of(record, BodyLimits.DEFAULTS) + CurlCommand.of(record))
        .doesNotContain("\u001b");
    MessageFormat format = MessageFormat.of(record);
    if (format == null) {
      return REDACTION.redact(record);
    }
    POSTGRESQL.mayWrite(record);
    try {
      format.members(record);
      format.compared(record);
      Optional.ofNullable(record.response())
          .ifPresent(
              response -> {
                format.members(record, response);
                format.compared(record, response);
              });
    } catch (IllegalArgumentException malformed) {
      // Its callers fall back on the bytes.

    }
    return REDACTION.redact(POSTGRESQL.forStorage(record));
  }

  static String message(char type, String body) {
    return type
        + new String(ByteBuffer.allocate(4).putInt(4 + body.length()).array(), ISO_8859_1)
        + body;
  }

  /** Takes pairs of a side, true for the client's, and its bytes. */
  static byte[] pieces(Object... sidesAndBytes) {
    StringBuilder out = new StringBuilder();
    for (int i = 0; i < sidesAndBytes.length; i += 2) {
      String octets = (String) sidesAndBytes[i + 1];
      for (int at = 0; at < octets.length(); at += 100) {
        String piece = octets.substring(at, Math.min(octets.length(), at + 100));
        out.append((char) (((Boolean) sidesAndBytes[i] ? 0 : 0x80) + piece.length() - 1))
            .append(piece);
      }
    }
    return out.toString().getBytes(ISO_8859_1);
  }

  static List<byte[]> postgresSeeds() {
    String columns = message('T', "\0\1b\0\0\0\0\0\0\0\0\0\6\244\0\0\0\0\0\0\0\1");
    String bind =
        message('B', "\0s\0\0\1\0\1\0\1\0\0\0\4\0\0\0\7\0\1\0\1")
            + message('D', "P\0")
            + message('E', "\0\0\0\0\0")
            + message('S', "");
    String rows =
        message('2', "")
            + columns
            + message('D', "\0\1\0\0\0\12\0\1\0\0\0\0\0\2\0\7")
            + message('C', "SELECT 1\0")
            + message('Z', "T");
    return List.of(
        pieces(
            true,
            "\0\0\0\20\0\3\0\0user\0a\0\0",
            false,
            message('R', "\0\0\0\0") + message('Z', "I"),
            true,
            message('P', "s\0select b from t where b = $1\0\0\1\0\0\0\27") + bind,
            false,
            message('1', "") + rows,
            true,
            bind,
            false,
            rows + message('A', "\0\0\0\1a\0b\0")),
        pieces(
            true,
            message('Q', "copy t (a, b) to stdout\0"),
            false,
            message('H', "\0\0\0")
                + message('d', "1\tx\n")
                + message('c', "")
                + message('E', "SERROR\0C22P02\0Mbad \"x\"\0\0")
                + message('Z', "I")));
  }

  static List<byte[]> sqlSeeds() {
    return Stream.of(
            "insert into t (a, b) values (-1.5e3, E'\\x41'), (2, $q$x$q$) /* c */ on conflict do"
                + " update set (a, b) = (1, case when a in (1, 2) then 'x' end) returning *, b as"
                + " c",
            "create table t (a numeric(1,2), \"b\" text); alter role r encrypted password 'x'; do"
                + " $$ select j->>'b' = 'x' $$ -- c",
            "copy t from stdin (format csv, header, quote '~')\0a,b\r1,~x~~y~\r\\.\r",
            "copy t (a, b) from stdin binary\0PGCOPY"
                + new String(HexFormat.of().parseHex("0aff0d0a"), ISO_8859_1)
                + "\0\0\0\0\0\0\0\0\0\0\2\0\0\0\1a\377\377\377\377\377\377")
        .map(text -> text.getBytes(ISO_8859_1))
        .toList();
  }
}
