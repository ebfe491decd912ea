package dev.hrrs.distiller.spi;

import dev.hrrs.api.Headers;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.Payload;
import dev.hrrs.api.RecordedResponse;
import dev.hrrs.api.spi.Text;
import dev.hrrs.content.spi.coding.BodyText;
import dev.hrrs.content.spi.coding.ContentCodings;
import dev.hrrs.content.spi.coding.OpaqueBodyException;
import dev.hrrs.rules.BodyLimits;
import java.util.Locale;
import java.util.Objects;
import java.util.stream.Collectors;

/** One exchange as HTTP for reading, with its bodies decoded, and safe for a terminal. */
public final class ExchangeText {
  private ExchangeText() {}

  public static String of(HttpRequestRecord record, BodyLimits limits) {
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
      out.append("[body ")
          .append(payload.state().name().toLowerCase(Locale.ROOT))
          .append(": ")
          .append(payload.missingBytes())
          .append(" bytes are missing]\n\n");
    }
    trailers.forEach(trailer -> out.append(Text.printable(trailer.toString())).append('\n'));
  }
}
