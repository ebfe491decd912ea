package dev.hrrs.distiller.spi;

import dev.hrrs.api.Headers;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.Payload;
import dev.hrrs.api.RecordKind;
import dev.hrrs.api.RecordedResponse;
import dev.hrrs.api.spi.Text;
import dev.hrrs.content.spi.coding.BodyText;
import dev.hrrs.content.spi.coding.ContentCodings;
import dev.hrrs.content.spi.coding.OpaqueBodyException;
import dev.hrrs.content.spi.message.MessageFormat;
import dev.hrrs.rules.BodyLimits;
import dev.hrrs.streams.spi.Messages;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** One exchange as HTTP for reading, with its bodies decoded, and safe for a terminal. */
public final class ExchangeText {
  private ExchangeText() {}

  public static String of(HttpRequestRecord record, BodyLimits limits) {
    MessageFormat format = MessageFormat.of(record);
    if (format != null) {
      return ofMessage(record, format);
    }
    if (record.kind() != RecordKind.HTTP) {
      return ofBytes(record, limits);
    }
    String protocol = Objects.requireNonNullElse(record.protocol(), "HTTP/1.1");
    StringBuilder out = new StringBuilder();
    message(
        record.method() + " " + record.uri() + " " + protocol,
        record.headers(),
        record.payload(),
        record.trailers(),
        limits,
        out);
    RecordedResponse response = record.response();
    if (response != null) {
      message(
          protocol + " " + response.status(),
          response.headers(),
          response.payload(),
          response.trailers(),
          limits,
          out);
    }
    return out.toString();
  }

  private static String firstLine(HttpRequestRecord record) {
    return record.method()
        + " "
        + record.uri()
        + " ("
        + record.scheme()
        + (Messages.isPush(record) ? ", push)" : ")");
  }

  private static String ofMessage(HttpRequestRecord record, MessageFormat format) {
    List<String> lines = new ArrayList<>(List.of(firstLine(record), ""));
    try {
      lines.addAll(format.describe(record));
    } catch (IllegalArgumentException malformed) {
      lines.add("[malformed: " + Text.cause(malformed) + "]");
    }
    RecordedResponse response = record.response();
    Stream.of(record.payload(), response == null ? Payload.EMPTY : response.payload())
        .filter(body -> !body.isComplete())
        .forEach(body -> lines.add(missing(body)));
    return lines.stream()
        .map(line -> Text.printable(line).replace("\\u0009", "\t"))
        .collect(Collectors.joining("\n", "", "\n"));
  }

  private static String ofBytes(HttpRequestRecord record, BodyLimits limits) {
    StringBuilder out = new StringBuilder();
    message(firstLine(record), record.headers(), record.payload(), Headers.EMPTY, limits, out);
    RecordedResponse response = record.response();
    if (response != null) {
      message("Response", response.headers(), response.payload(), Headers.EMPTY, limits, out);
    }
    return out.toString();
  }

  private static String missing(Payload body) {
    return "[body "
        + body.state().name().toLowerCase(Locale.ROOT)
        + ": "
        + body.missingBytes()
        + " bytes are missing]";
  }

  private static void message(
      String firstLine,
      Headers headers,
      Payload payload,
      Headers trailers,
      BodyLimits limits,
      StringBuilder out) {
    out.append(Text.printable(firstLine)).append('\n');
    headers.forEach(header -> out.append(Text.printable(header.toString())).append('\n'));
    out.append('\n');
    if (payload.size() > 0) {
      try {
        BodyText body =
            BodyText.decode(
                ContentCodings.decode(headers, payload, limits.maxDecodedBytes()),
                headers.first("Content-Type"));
        out.append(
            body.isBinary()
                ? "[" + payload.size() + " bytes that are not text]"
                : body.text()
                    .lines()
                    .map(line -> Text.printable(line).replace("\\u0009", "\t"))
                    .collect(Collectors.joining("\n")));
      } catch (OpaqueBodyException opaque) {
        out.append('[')
            .append(payload.size())
            .append(" bytes: ")
            .append(opaque.reason())
            .append(']');
      }
      out.append("\n\n");
    }
    if (!payload.isComplete()) {
      out.append(missing(payload)).append("\n\n");
    }
    trailers.forEach(trailer -> out.append(Text.printable(trailer.toString())).append('\n'));
  }
}
