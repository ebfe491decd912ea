package dev.hrrs.pipeline.internal;

import dev.hrrs.api.Headers;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.Payload;
import dev.hrrs.api.RecordKind;
import dev.hrrs.api.RecordTransformer;
import dev.hrrs.api.RecordedResponse;
import dev.hrrs.content.spi.coding.ContentCodings;
import dev.hrrs.content.spi.coding.OpaqueBodyException;
import dev.hrrs.http.spi.HttpMessage;
import java.util.List;

/**
 * Takes the chunks and the content codings off requests and responses. A body that cannot be
 * decoded stays as it is.
 */
public record Prettifier(long maxDecodedBytes) implements RecordTransformer {
  @Override
  public List<HttpRequestRecord> transform(HttpRequestRecord record) {
    if (record.kind() != RecordKind.HTTP) {
      return List.of(record);
    }
    HttpMessage request = plain(HttpMessage.request(record));
    HttpRequestRecord.Builder pretty =
        record.toBuilder().headers(request.head().headers()).payload(request.payload());
    RecordedResponse response = record.response();
    if (response != null) {
      HttpMessage answer = plain(HttpMessage.response(record, response));
      pretty.response(response.withHeaders(answer.head().headers()).withPayload(answer.payload()));
    }
    return List.of(pretty.build());
  }

  private HttpMessage plain(HttpMessage message) {
    Headers headers = message.head().headers();
    Payload body = message.payload();
    if (!body.isComplete()
        || body.size() == 0
        || (!message.head().isChunked() && !ContentCodings.isCoded(headers))) {
      return message;
    }
    try {
      body = Payload.adopt(ContentCodings.decode(headers, body, maxDecodedBytes));
      headers = headers.without("Content-Encoding");
    } catch (OpaqueBodyException undecodable) {
      // It keeps its coding, and the header that names it.
    }
    return new HttpMessage(
        message
            .head()
            .withHeaders(
                headers
                    .without("Transfer-Encoding")
                    .with("Content-Length", Integer.toString(body.size()))),
        body,
        message.trailers());
  }
}
