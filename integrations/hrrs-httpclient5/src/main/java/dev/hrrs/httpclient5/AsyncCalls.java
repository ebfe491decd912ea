package dev.hrrs.httpclient5;

import dev.hrrs.recorder.spi.CallScope;
import dev.hrrs.recorder.spi.ExchangeParts;
import dev.hrrs.recorder.spi.OutgoingCall;
import dev.hrrs.recorder.spi.OutgoingCalls;
import java.io.IOException;
import java.net.URI;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Set;
import org.apache.hc.client5.http.async.AsyncExecCallback;
import org.apache.hc.client5.http.async.AsyncExecChain;
import org.apache.hc.client5.http.async.AsyncExecChainHandler;
import org.apache.hc.core5.http.EntityDetails;
import org.apache.hc.core5.http.Header;
import org.apache.hc.core5.http.HttpException;
import org.apache.hc.core5.http.HttpRequest;
import org.apache.hc.core5.http.HttpResponse;
import org.apache.hc.core5.http.nio.AsyncDataConsumer;
import org.apache.hc.core5.http.nio.AsyncEntityProducer;
import org.apache.hc.core5.http.nio.CapacityChannel;
import org.apache.hc.core5.http.nio.DataStreamChannel;
import org.jspecify.annotations.Nullable;

/**
 * Stands before the connection of an asynchronous client. It copies bytes as they pass, and leaves
 * the flow control as it is.
 */
final class AsyncCalls implements AsyncExecChainHandler {
  /** A retry or a redirect runs on an I/O thread, which serves no request. */
  static void rememberScope(
      HttpRequest request,
      @Nullable AsyncEntityProducer body,
      AsyncExecChain.Scope scope,
      AsyncExecChain chain,
      AsyncExecCallback callback)
      throws HttpException, IOException {
    if (CallScope.current() != null) {
      scope.clientContext.setAttribute(CallScope.KEY, CallScope.current());
    }
    chain.proceed(request, body, scope, callback);
  }

  @Override
  public void execute(
      HttpRequest request,
      @Nullable AsyncEntityProducer body,
      AsyncExecChain.Scope scope,
      AsyncExecChain chain,
      AsyncExecCallback callback)
      throws HttpException, IOException {
    CallScope served = (CallScope) scope.clientContext.getAttribute(CallScope.KEY);
    OutgoingCalls calls = OutgoingCalls.of(served);
    URI url = calls.isActive() ? CallMessages.urlOf(request, scope.route.getTargetHost()) : null;
    if (url != null && calls.isStubbed(url)) {
      new AsyncStubCall(
              body,
              callback,
              bytes ->
                  calls.answer(
                      served,
                      request.getMethod(),
                      url,
                      CallMessages.headersOf(request, body),
                      bytes))
          .requestOutput();
      return;
    }
    OutgoingCall call = url == null ? null : calls.begin(served, request.getMethod(), url);
    if (call == null) {
      chain.proceed(request, body, scope, callback);
      return;
    }
    call.sent(CallMessages.headersOf(request, body));
    AsyncExecCallback copying = new CopyingCallback(callback, call);
    call.endWhenUnreachable(copying);
    try {
      chain.proceed(
          request, body == null ? null : new CopyingProducer(body, call.parts()), scope, copying);
    } catch (IOException | HttpException | RuntimeException failure) {
      call.fail(failure);
      throw failure;
    }
  }

  private record CopyingProducer(AsyncEntityProducer body, ExchangeParts parts)
      implements AsyncEntityProducer {
    @Override
    public void produce(DataStreamChannel channel) throws IOException {
      body.produce(
          new DataStreamChannel() {
            @Override
            public int write(ByteBuffer bytes) throws IOException {
              int start = bytes.position();
              int count = channel.write(bytes);
              parts.requestBody().append(bytes, start, bytes.position() - start);
              return count;
            }

            @Override
            public void requestOutput() {
              channel.requestOutput();
            }

            @Override
            public void endStream() throws IOException {
              parts.requestEnded();
              channel.endStream();
            }

            @Override
            public void endStream(List<? extends Header> trailers) throws IOException {
              parts.requestEnded();
              channel.endStream(trailers);
            }
          });
    }

    @Override
    public int available() {
      return body.available();
    }

    @Override
    public boolean isRepeatable() {
      return body.isRepeatable();
    }

    @Override
    public void failed(Exception cause) {
      body.failed(cause);
    }

    @Override
    public void releaseResources() {
      body.releaseResources();
    }

    @Override
    public long getContentLength() {
      return body.getContentLength();
    }

    @Override
    public String getContentType() {
      return body.getContentType();
    }

    @Override
    public String getContentEncoding() {
      return body.getContentEncoding();
    }

    @Override
    public boolean isChunked() {
      return body.isChunked();
    }

    @Override
    public Set<String> getTrailerNames() {
      return body.getTrailerNames();
    }
  }

  private record CopyingCallback(AsyncExecCallback callback, OutgoingCall call)
      implements AsyncExecCallback {
    @Override
    public @Nullable AsyncDataConsumer handleResponse(
        HttpResponse response, @Nullable EntityDetails details) throws HttpException, IOException {
      call.parts().response(response.getCode(), CallMessages.headersOf(response));
      if (details == null) {
        call.parts().responseEnded();
        call.end();
      }
      AsyncDataConsumer consumer = callback.handleResponse(response, details);
      return consumer == null ? null : new CopyingConsumer(consumer, call);
    }

    @Override
    public void handleInformationResponse(HttpResponse response) throws HttpException, IOException {
      callback.handleInformationResponse(response);
    }

    @Override
    public void completed() {
      call.end();
      callback.completed();
    }

    @Override
    public void failed(Exception cause) {
      call.fail(cause);
      callback.failed(cause);
    }
  }

  private record CopyingConsumer(AsyncDataConsumer consumer, OutgoingCall call)
      implements AsyncDataConsumer {
    @Override
    public void updateCapacity(CapacityChannel channel) throws IOException {
      consumer.updateCapacity(channel);
    }

    @Override
    public void consume(ByteBuffer bytes) throws IOException {
      call.parts().responseBody().append(bytes, bytes.position(), bytes.remaining());
      consumer.consume(bytes);
    }

    @Override
    public void streamEnd(List<? extends Header> trailers) throws HttpException, IOException {
      call.parts().responseEnded();
      call.end();
      consumer.streamEnd(trailers);
    }

    @Override
    public void releaseResources() {
      consumer.releaseResources();
    }
  }
}
