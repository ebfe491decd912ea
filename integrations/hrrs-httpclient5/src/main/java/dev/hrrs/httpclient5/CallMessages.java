package dev.hrrs.httpclient5;

import static java.util.Objects.requireNonNullElse;

import dev.hrrs.api.Header;
import dev.hrrs.api.Headers;
import dev.hrrs.api.RecordedResponse;
import dev.hrrs.api.spi.HttpSyntax;
import dev.hrrs.streams.spi.Location;
import java.net.URI;
import java.util.Arrays;
import org.apache.hc.core5.http.EntityDetails;
import org.apache.hc.core5.http.HttpHost;
import org.apache.hc.core5.http.HttpRequest;
import org.apache.hc.core5.http.HttpResponse;
import org.apache.hc.core5.http.MessageHeaders;
import org.jspecify.annotations.Nullable;

/** Between HttpCore's messages and ours. */
final class CallMessages {
  private CallMessages() {}

  /** The client adds the headers that describe a body only as it sends. */
  static Headers headersOf(HttpRequest request, @Nullable EntityDetails body) {
    Headers headers = headersOf(request);
    if (body != null && body.getContentType() != null && headers.first("Content-Type") == null) {
      headers = headers.plus("Content-Type", body.getContentType());
    }
    if (body != null
        && body.getContentEncoding() != null
        && headers.first("Content-Encoding") == null) {
      headers = headers.plus("Content-Encoding", body.getContentEncoding());
    }
    return headers;
  }

  static Headers headersOf(MessageHeaders message) {
    return Headers.of(
        Arrays.stream(message.getHeaders())
            .map(header -> new Header(header.getName(), requireNonNullElse(header.getValue(), "")))
            .toList());
  }

  /** The client sends a path that {@link URI} would refuse, so that is escaped here. */
  static URI urlOf(HttpRequest request, HttpHost target) {
    String authority =
        request.getAuthority() != null ? request.getAuthority().toString() : target.toHostString();
    String path = HttpSyntax.originForm(requireNonNullElse(request.getPath(), "/"));
    return ((Location.Store)
            Location.parse(
                target.getSchemeName()
                    + "://"
                    + authority
                    + path.replace("[", "%5B").replace("]", "%5D")))
        .uri();
  }

  static <T extends HttpResponse> T withHeaders(T response, RecordedResponse recorded) {
    recorded.headers().forEach(header -> response.addHeader(header.name(), header.value()));
    return response;
  }
}
