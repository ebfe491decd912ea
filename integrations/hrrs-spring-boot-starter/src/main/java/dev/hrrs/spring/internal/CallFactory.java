package dev.hrrs.spring.internal;

import dev.hrrs.api.RecordedResponse;
import dev.hrrs.recorder.spi.CallScope;
import dev.hrrs.recorder.spi.OutgoingCall;
import dev.hrrs.recorder.spi.OutgoingCalls;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.URI;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpHeaders;
import org.springframework.http.HttpMethod;
import org.springframework.http.HttpRequest;
import org.springframework.http.HttpStatus;
import org.springframework.http.HttpStatusCode;
import org.springframework.http.StreamingHttpOutputMessage;
import org.springframework.http.client.AbstractClientHttpRequestFactoryWrapper;
import org.springframework.http.client.ClientHttpRequest;
import org.springframework.http.client.ClientHttpRequestFactory;
import org.springframework.http.client.ClientHttpResponse;

/** Makes requests that are copied as they go out, or that the stubs answer. */
final class CallFactory extends AbstractClientHttpRequestFactoryWrapper {
  private final OutgoingClients clients;

  private CallFactory(ClientHttpRequestFactory factory, OutgoingClients clients) {
    super(factory);
    this.clients = clients;
  }

  static ClientHttpRequestFactory around(
      ClientHttpRequestFactory factory, OutgoingClients clients) {
    return TemplateFactories.isInstalled(factory) ? factory : new CallFactory(factory, clients);
  }

  @Override
  protected ClientHttpRequest createRequest(
      URI url, HttpMethod method, ClientHttpRequestFactory factory) throws IOException {
    CallScope scope = CallScope.current();
    OutgoingCalls calls = clients.callsFor(scope);
    if (calls.isStubbed(url)) {
      return new StubbedRequest(clients, scope, method, url);
    }
    ClientHttpRequest request = factory.createRequest(url, method);
    OutgoingCall call = calls.begin(scope, method.name(), url);
    return call == null
        ? request
        : request instanceof StreamingHttpOutputMessage
            ? new CopiedRequest.Streaming(request, call)
            : new CopiedRequest(request, call);
  }

  static ClientHttpResponse answer(
      OutgoingClients clients, @Nullable CallScope scope, HttpRequest request, byte[] body)
      throws IOException {
    RecordedResponse recorded =
        clients
            .callsFor(scope)
            .answer(
                scope,
                request.getMethod().name(),
                request.getURI(),
                SpringHeaders.of(request.getHeaders()),
                body);
    return new StubbedResponse(
        HttpStatusCode.valueOf(recorded.status()),
        SpringHeaders.toSpring(recorded.headers()),
        new ByteArrayInputStream(recorded.payload().bytes()));
  }

  private record StubbedRequest(
      OutgoingClients clients,
      @Nullable CallScope scope,
      HttpMethod method,
      URI url,
      HttpHeaders headers,
      ByteArrayOutputStream body,
      Map<String, Object> attributes)
      implements ClientHttpRequest {
    StubbedRequest(OutgoingClients clients, @Nullable CallScope scope, HttpMethod method, URI url) {
      this(
          clients,
          scope,
          method,
          url,
          new HttpHeaders(),
          new ByteArrayOutputStream(),
          new LinkedHashMap<>());
    }

    @Override
    public ClientHttpResponse execute() throws IOException {
      return answer(clients, scope, this, body.toByteArray());
    }

    @Override
    public OutputStream getBody() {
      return body;
    }

    @Override
    public HttpMethod getMethod() {
      return method;
    }

    @Override
    public URI getURI() {
      return url;
    }

    @Override
    public Map<String, Object> getAttributes() {
      return attributes;
    }

    @Override
    public HttpHeaders getHeaders() {
      return headers;
    }
  }

  private record StubbedResponse(HttpStatusCode status, HttpHeaders headers, InputStream body)
      implements ClientHttpResponse {
    @Override
    public HttpStatusCode getStatusCode() {
      return status;
    }

    @Override
    public String getStatusText() {
      return status instanceof HttpStatus known ? known.getReasonPhrase() : "";
    }

    @Override
    public HttpHeaders getHeaders() {
      return headers;
    }

    @Override
    public InputStream getBody() {
      return body;
    }

    @Override
    public void close() {}
  }
}
