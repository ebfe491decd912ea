package dev.hrrs.proxy;

import dev.hrrs.http.spi.HttpMessage;
import dev.hrrs.http.spi.MessageHead;
import dev.hrrs.net.spi.http.HttpServer;
import dev.hrrs.net.spi.http.WholeExchange;
import java.io.IOException;

/** An exchange whose request is read whole, and whose answer waits for a verdict. */
abstract class HeldExchange extends WholeExchange {

  final ClientConnection connection;
  final IncomingRequest incoming;

  HeldExchange(ClientConnection connection, IncomingRequest incoming) {
    super(incoming.stream(), connection.bodyBudget(), connection.maxPayloadBytes());
    this.connection = connection;
    this.incoming = incoming;
  }

  /** On the loop. It should {@link #answer}, now or later. */
  abstract void judge(HttpMessage request);

  @Override
  public final void onHead(MessageHead request, long length) {
    super.onHead(request, length);
    stream.limitSilence(length == 0 ? 0 : HttpServer.IDLE_NANOS);
  }

  @Override
  protected final void onRequest(HttpMessage request) {
    stream.limitSilence(0);
    if (request.payload().isComplete() && !ForwardedHeads.asksForUpgrade(request.head())) {
      judge(request);
    } else {
      answer(request, connection.denial());
    }
  }

  /** Records the exchange, and sends its response. On the loop. */
  final void answer(HttpMessage request, HttpMessage response) {
    connection.record(connection.toRecord(incoming, request, response, System.nanoTime()));
    stream.limitSilence(HttpServer.IDLE_NANOS);
    respond(
        new HttpMessage(
            ForwardedHeads.toClient(response.head(), 0),
            response.payload(),
            ForwardedHeads.trailers(response.trailers())));
  }

  @Override
  protected final void onBroken(IOException cause, boolean requestWasWhole) {
    connection.brokeOff(cause, requestWasWhole);
  }
}
