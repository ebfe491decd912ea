package dev.hrrs.httpclient5;

import dev.hrrs.api.RecordedResponse;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.hc.client5.http.async.AsyncExecCallback;
import org.apache.hc.core5.http.ContentType;
import org.apache.hc.core5.http.EntityDetails;
import org.apache.hc.core5.http.Header;
import org.apache.hc.core5.http.HttpException;
import org.apache.hc.core5.http.impl.BasicEntityDetails;
import org.apache.hc.core5.http.message.BasicHttpResponse;
import org.apache.hc.core5.http.nio.AsyncDataConsumer;
import org.apache.hc.core5.http.nio.AsyncEntityProducer;
import org.apache.hc.core5.http.nio.DataStreamChannel;
import org.jspecify.annotations.Nullable;

/**
 * Takes an asynchronous request's body as a connection would, and gives its callback the recorded
 * answer.
 */
final class AsyncStubCall implements DataStreamChannel {
  /** Asks the stubs. */
  interface Answering {
    RecordedResponse answer(byte[] body) throws IOException;
  }

  private final @Nullable AsyncEntityProducer body;
  private final AsyncExecCallback callback;
  private final Answering stubs;
  private final ByteArrayOutputStream sent = new ByteArrayOutputStream();
  private final AtomicInteger wanted = new AtomicInteger();
  private volatile boolean ended;
  private boolean answered;

  AsyncStubCall(@Nullable AsyncEntityProducer body, AsyncExecCallback callback, Answering stubs) {
    this.body = body;
    this.callback = callback;
    this.stubs = stubs;
  }

  /** A producer calls this, on any thread, when it has more. Only one thread works at a time. */
  @Override
  public void requestOutput() {
    if (wanted.getAndIncrement() == 0) {
      do {
        produce();
      } while (wanted.decrementAndGet() > 0);
    }
  }

  private void produce() {
    try {
      for (int before = -1;
          body != null
              && !ended
              && (before < 0 || body.available() > 0 || sent.size() > before); ) {
        before = sent.size();
        body.produce(this);
      }
      if ((body == null || ended) && !answered) {
        answered = true;
        respond(stubs.answer(sent.toByteArray()));
      }
    } catch (IOException | HttpException | RuntimeException failure) {
      ended = true;
      answered = true;
      callback.failed(failure);
    }
  }

  private void respond(RecordedResponse recorded) throws IOException, HttpException {
    EntityDetails details =
        recorded.payload().size() == 0
            ? null
            : new BasicEntityDetails(
                recorded.payload().size(),
                ContentType.parseLenient(recorded.headers().first("Content-Type")));
    AsyncDataConsumer consumer =
        callback.handleResponse(
            CallMessages.withHeaders(new BasicHttpResponse(recorded.status()), recorded), details);
    if (consumer != null && details != null) {
      consumer.updateCapacity(increment -> {});
      consumer.consume(ByteBuffer.wrap(recorded.payload().bytes()));
      consumer.streamEnd(null);
    }
    callback.completed();
  }

  @Override
  public int write(ByteBuffer bytes) {
    byte[] copy = new byte[bytes.remaining()];
    bytes.get(copy);
    sent.writeBytes(copy);
    return copy.length;
  }

  @Override
  public void endStream() {
    ended = true;
    requestOutput();
  }

  @Override
  public void endStream(List<? extends Header> trailers) {
    endStream();
  }
}
