package dev.hrrs.spring.internal;

import dev.hrrs.recorder.spi.BodyCopy;
import java.util.concurrent.atomic.AtomicInteger;
import org.reactivestreams.Publisher;
import org.springframework.core.io.buffer.DataBuffer;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/**
 * Copies the buffers of a body as they pass. It keeps none and asks for none, so backpressure and
 * releasing stay as they were.
 */
final class BufferCopies {
  private BufferCopies() {}

  /** A Mono stays one, since Spring states the length of a body that is one. */
  static <T extends DataBuffer> Publisher<T> tee(Publisher<T> body, BodyCopy copy, Runnable ended) {
    return body instanceof Mono<T> one
        ? one.doOnSuccess(
            buffer -> {
              if (buffer != null) {
                append(buffer, copy);
              }
              ended.run();
            })
        : Flux.from(body).doOnNext(buffer -> append(buffer, copy)).doOnComplete(ended);
  }

  static Flux<Publisher<? extends DataBuffer>> teeFlushed(
      Publisher<? extends Publisher<? extends DataBuffer>> parts, BodyCopy copy, Runnable ended) {
    AtomicInteger open = new AtomicInteger(1);
    Runnable partEnded =
        () -> {
          if (open.decrementAndGet() == 0) {
            ended.run();
          }
        };
    return Flux.from(parts)
        .<Publisher<? extends DataBuffer>>map(
            part -> {
              open.incrementAndGet();
              return tee(part, copy, partEnded);
            })
        .doOnComplete(partEnded);
  }

  private static void append(DataBuffer buffer, BodyCopy copy) {
    if (copy.room() == 0) {
      copy.pass(buffer.readableByteCount());
      return;
    }
    try (DataBuffer.ByteBufferIterator views = buffer.readableByteBuffers()) {
      views.forEachRemaining(view -> copy.append(view, view.position(), view.remaining()));
    }
  }
}
