package dev.hrrs.httpclient5;

import dev.hrrs.api.RecordedResponse;
import dev.hrrs.recorder.spi.CallScope;
import dev.hrrs.recorder.spi.OutgoingCall;
import dev.hrrs.recorder.spi.OutgoingCalls;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.URI;
import org.apache.hc.client5.http.classic.ExecChain;
import org.apache.hc.client5.http.classic.ExecChainHandler;
import org.apache.hc.core5.http.ClassicHttpRequest;
import org.apache.hc.core5.http.ClassicHttpResponse;
import org.apache.hc.core5.http.ContentType;
import org.apache.hc.core5.http.HttpEntity;
import org.apache.hc.core5.http.HttpException;
import org.apache.hc.core5.http.io.entity.ByteArrayEntity;
import org.apache.hc.core5.http.io.entity.HttpEntityWrapper;
import org.apache.hc.core5.http.message.BasicClassicHttpResponse;
import org.jspecify.annotations.Nullable;

/** Stands before the connection of a classic client, so that a stubbed call makes none. */
final class ClassicCalls implements ExecChainHandler {
  @Override
  public ClassicHttpResponse execute(
      ClassicHttpRequest request, ExecChain.Scope scope, ExecChain chain)
      throws IOException, HttpException {
    CallScope served = CallScope.current();
    OutgoingCalls calls = OutgoingCalls.of(served);
    if (!calls.isActive()) {
      return chain.proceed(request, scope);
    }
    URI url = CallMessages.urlOf(request, scope.route.getTargetHost());
    if (calls.isStubbed(url)) {
      ByteArrayOutputStream body = new ByteArrayOutputStream();
      if (request.getEntity() != null) {
        request.getEntity().writeTo(body);
      }
      return responseOf(
          calls.answer(
              served,
              request.getMethod(),
              url,
              CallMessages.headersOf(request, request.getEntity()),
              body.toByteArray()));
    }
    OutgoingCall call = calls.begin(served, request.getMethod(), url);
    return call == null ? chain.proceed(request, scope) : record(call, request, scope, chain);
  }

  private static ClassicHttpResponse responseOf(RecordedResponse recorded) {
    ClassicHttpResponse response =
        CallMessages.withHeaders(new BasicClassicHttpResponse(recorded.status()), recorded);
    response.setEntity(
        recorded.status() == 204 || recorded.status() == 304
            ? null
            : new ByteArrayEntity(
                recorded.payload().bytes(),
                ContentType.parseLenient(recorded.headers().first("Content-Type")),
                recorded.headers().first("Content-Encoding")));
    return response;
  }

  private static ClassicHttpResponse record(
      OutgoingCall call, ClassicHttpRequest request, ExecChain.Scope scope, ExecChain chain)
      throws IOException, HttpException {
    HttpEntity body = request.getEntity();
    call.sent(CallMessages.headersOf(request, request.getEntity()));
    request.setEntity(
        body == null
            ? null
            : new HttpEntityWrapper(body) {
              @Override
              public void writeTo(OutputStream out) throws IOException {
                super.writeTo(call.teeRequest(out));
                call.parts().requestEnded();
              }
            });
    ClassicHttpResponse response;
    try {
      response = chain.proceed(request, scope);
    } catch (IOException | HttpException | RuntimeException failure) {
      call.fail(failure);
      throw failure;
    } finally {
      request.setEntity(body);
    }
    call.parts().response(response.getCode(), CallMessages.headersOf(response));
    if (response.getEntity() == null) {
      call.parts().responseEnded();
      call.end();
    } else {
      response.setEntity(new CopiedEntity(response.getEntity(), call));
    }
    return response;
  }

  private static final class CopiedEntity extends HttpEntityWrapper {
    private final OutgoingCall call;
    private @Nullable InputStream content;

    CopiedEntity(HttpEntity entity, OutgoingCall call) {
      super(entity);
      this.call = call;
      call.endWhenUnreachable(this);
    }

    @Override
    public InputStream getContent() throws IOException {
      if (content == null) {
        content = call.teeResponse(super.getContent(), this);
      }
      return content;
    }

    @Override
    public void writeTo(OutputStream out) throws IOException {
      try (InputStream in = getContent()) {
        in.transferTo(out);
      }
    }

    @Override
    public void close() throws IOException {
      call.end();
      super.close();
    }
  }
}
