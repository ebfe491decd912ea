package dev.hrrs.proxy;

import static java.util.Objects.requireNonNull;

import dev.hrrs.api.Headers;
import dev.hrrs.http.spi.HttpMessage;
import dev.hrrs.http.spi.MessageHead;
import dev.hrrs.net.spi.http.BodyWriter;
import dev.hrrs.net.spi.http.HttpStream;
import dev.hrrs.net.spi.http.KeptBody;
import java.io.IOException;
import java.net.ProtocolException;
import java.nio.ByteBuffer;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Asks the target with a request that is in memory, and reads all of its answer. */
final class WholeCall extends TargetCall {

  private final ClientConnection connection;
  private final HttpMessage request;
  private final Consumer<HttpMessage> onAnswer;
  private final Consumer<IOException> onNoAnswer;
  private @Nullable BodyWriter upload;
  private @Nullable MessageHead head;
  private @Nullable KeptBody body;
  private boolean answered;

  WholeCall(
      ClientConnection connection,
      IncomingRequest incoming,
      HttpMessage request,
      Consumer<HttpMessage> onAnswer,
      Consumer<IOException> onNoAnswer) {
    // The client has had its 100 from us.
    super(
        connection,
        new IncomingRequest(
            incoming.stream(),
            request.head().withHeaders(request.head().headers().without("Expect")),
            incoming.time(),
            incoming.nanos()));
    this.connection = connection;
    this.request = request;
    this.onAnswer = onAnswer;
    this.onNoAnswer = onNoAnswer;
  }

  @Override
  void send(HttpStream opened) {
    writeHead(
        opened,
        request.trailers().isEmpty() ? request.payload().size() : HttpStream.UNKNOWN_LENGTH);
    upload = new BodyWriter(opened, request.payload(), ForwardedHeads.trailers(request.trailers()));
    upload.write();
  }

  @Override
  public void onWritable() {
    requireNonNull(upload).write();
  }

  @Override
  boolean rewind() {
    return true;
  }

  /** Nothing of an instance's reaches the client before it has been judged. */
  @Override
  void onInterim(MessageHead interim) {}

  @Override
  void onResponse(MessageHead response, long length) throws ProtocolException {
    if (response.status() == 101) {
      throw new ProtocolException("it switched protocols unasked");
    }
    head = response;
    body = connection.newKeptBody(length);
  }

  @Override
  public void onBody(ByteBuffer bytes) {
    requireNonNull(body).append(bytes);
    // It will be denied, and may never end.
    if (!body.isWhole()) {
      giveUp();
      onEnd(Headers.EMPTY);
    }
  }

  @Override
  public void onEnd(Headers trailers) {
    answered = true;
    onAnswer.accept(
        new HttpMessage(requireNonNull(head), requireNonNull(body).release(), trailers));
  }

  @Override
  void failed(IOException cause) {
    if (!answered) {
      if (body != null) {
        body.release();
      }
      onNoAnswer.accept(cause);
    }
  }
}
