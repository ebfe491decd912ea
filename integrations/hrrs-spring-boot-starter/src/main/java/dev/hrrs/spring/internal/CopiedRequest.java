package dev.hrrs.spring.internal;

import dev.hrrs.recorder.spi.CallScope;
import dev.hrrs.recorder.spi.OutgoingCall;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.URI;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpHeaders;
import org.springframework.http.HttpMethod;
import org.springframework.http.HttpStatusCode;
import org.springframework.http.StreamingHttpOutputMessage;
import org.springframework.http.client.ClientHttpRequest;
import org.springframework.http.client.ClientHttpResponse;

/** A request that goes out as it would have, and is copied on its way. */
class CopiedRequest implements ClientHttpRequest {
  final ClientHttpRequest request;
  final OutgoingCall call;
  private @Nullable OutputStream body;

  CopiedRequest(ClientHttpRequest request, OutgoingCall call) {
    this.request = request;
    this.call = call;
    call.endWhenUnreachable(this);
  }

  @Override
  public final ClientHttpResponse execute() throws IOException {
    if (body != null) {
      call.parts().requestEnded();
    }
    // The client underneath may be one that would record the call a second time.
    CallScope before = CallScope.enter(CallScope.UNSEEN);
    try {
      call.sent(SpringHeaders.of(request.getHeaders()));
      ClientHttpResponse response = request.execute();
      call.parts()
          .response(response.getStatusCode().value(), SpringHeaders.of(response.getHeaders()));
      return new Response(response);
    } catch (IOException | RuntimeException failure) {
      call.fail(failure);
      throw failure;
    } finally {
      CallScope.enter(before);
    }
  }

  @Override
  public final OutputStream getBody() throws IOException {
    if (body == null) {
      body = call.teeRequest(request.getBody());
    }
    return body;
  }

  @Override
  public final HttpMethod getMethod() {
    return request.getMethod();
  }

  @Override
  public final URI getURI() {
    return request.getURI();
  }

  @Override
  public final Map<String, Object> getAttributes() {
    return request.getAttributes();
  }

  @Override
  public final HttpHeaders getHeaders() {
    return request.getHeaders();
  }

  /** Its body is written while it is sent, and is never held whole. */
  static final class Streaming extends CopiedRequest implements StreamingHttpOutputMessage {
    Streaming(ClientHttpRequest request, OutgoingCall call) {
      super(request, call);
    }

    @Override
    public void setBody(StreamingHttpOutputMessage.Body given) {
      OutgoingCall copied = call;
      ((StreamingHttpOutputMessage) request)
          .setBody(
              new StreamingHttpOutputMessage.Body() {
                @Override
                public void writeTo(OutputStream out) throws IOException {
                  given.writeTo(copied.teeRequest(out));
                  copied.parts().requestEnded();
                }

                @Override
                public boolean repeatable() {
                  return given.repeatable();
                }
              });
    }
  }

  private final class Response implements ClientHttpResponse {
    private final ClientHttpResponse response;
    private @Nullable InputStream content;

    Response(ClientHttpResponse response) {
      this.response = response;
    }

    @Override
    public HttpStatusCode getStatusCode() throws IOException {
      return response.getStatusCode();
    }

    @Override
    public String getStatusText() throws IOException {
      return response.getStatusText();
    }

    @Override
    public HttpHeaders getHeaders() {
      return response.getHeaders();
    }

    @Override
    public InputStream getBody() throws IOException {
      if (content == null) {
        content = call.teeResponse(response.getBody(), this);
      }
      return content;
    }

    @Override
    public void close() {
      call.end();
      response.close();
    }
  }
}
