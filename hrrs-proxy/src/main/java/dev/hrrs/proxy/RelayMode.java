package dev.hrrs.proxy;

import dev.hrrs.api.Headers;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.Payload;
import dev.hrrs.diff.DiffSummary;
import dev.hrrs.http.spi.Http1Connection;
import dev.hrrs.http.spi.HttpMessage;
import dev.hrrs.http.spi.MessageHead;
import java.io.IOException;
import java.net.ProtocolException;
import java.net.SocketTimeoutException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/** Streams a request to the target and its response back, and then hands the exchange on. */
final class RelayMode implements Proxy.Mode {
  private final @Nullable ShadowInstances shadows;

  RelayMode(@Nullable ShadowInstances shadows) {
    this.shadows = shadows;
  }

  @Override
  public boolean serve(ClientConnection connection, IncomingRequest incoming)
      throws IOException, InterruptedException {
    AtomicReference<@Nullable Future<HttpMessage>> upload = new AtomicReference<>();
    Http1Connection target;
    MessageHead head;
    long length;
    try {
      head =
          connection.upstream.exchange(
              incoming.head(),
              wire -> {
                upload.set(upload(connection, incoming, wire));
                return awaitHead(wire, connection.client);
              });
      target = connection.upstream.wire();
      length = Http1Connection.bodyLength(head, incoming.head().method());
    } catch (IOException failure) {
      HttpMessage page = connection.gatewayError(failure);
      connection
          .settings
          .recorder()
          .accept(connection.toRecord(incoming, uploaded(upload.get(), incoming), null));
      connection.send(page, incoming.head().method(), true);
      return false;
    }
    long outgoing =
        length >= 0
            ? length
            : incoming.keepsAlive() ? Http1Connection.CHUNKED : Http1Connection.UNTIL_CLOSE;
    HttpMessage response = null;
    HttpMessage request;
    try {
      connection.client.writeHead(ForwardedHeads.toClient(head, outgoing, !incoming.keepsAlive()));
      response =
          target.readBody(
              head,
              length,
              connection.settings.maxPayloadBytes(),
              connection.client,
              outgoing == Http1Connection.CHUNKED);
    } finally {
      // Before the last bytes go out, so that the client's next request cannot get ahead of this
      // one.
      request = uploaded(upload.get(), incoming);
      response =
          response == null
              ? new HttpMessage(head, target.unfinishedBody(), Headers.EMPTY)
              : response;
      HttpRequestRecord record = connection.toRecord(incoming, request, response);
      connection.settings.recorder().accept(record);
      if (shadows != null && shadows.want(incoming)) {
        shadows.send(record);
      }
    }
    connection.client.flush();
    if (head.status() == 101) {
      tunnel(connection, target);
      return false;
    }
    connection.upstream.release(head, length);
    return request.payload().state() != Payload.State.UNREAD;
  }

  /**
   * A body that is still on its way goes on another thread, since the target may answer before it
   * has read it all.
   */
  private static Future<HttpMessage> upload(
      ClientConnection connection, IncomingRequest incoming, Http1Connection target)
      throws IOException {
    target.writeHead(connection.forTarget(incoming.head(), incoming.length()));
    FutureTask<HttpMessage> copy =
        new FutureTask<>(
            () -> {
              try {
                HttpMessage request =
                    connection.client.readBody(
                        incoming.head(),
                        incoming.length(),
                        connection.settings.maxPayloadBytes(),
                        target,
                        incoming.length() == Http1Connection.CHUNKED);
                target.flush();
                return request;
              } catch (ProtocolException broken) {
                target.close();
                throw broken;
              }
            });
    if (connection.client.holds(incoming.length())) {
      copy.run();
    } else {
      connection.threads.execute(copy);
    }
    return copy;
  }

  /** The target may well be silent for as long as the upload is still coming in. */
  private static MessageHead awaitHead(Http1Connection target, Http1Connection client)
      throws IOException {
    while (true) {
      long before = client.received();
      try {
        return UpstreamConnection.awaitHead(target);
      } catch (SocketTimeoutException silent) {
        if (client.received() == before) {
          throw silent;
        }
      }
    }
  }

  private static HttpMessage uploaded(
      @Nullable Future<HttpMessage> upload, IncomingRequest incoming) throws InterruptedException {
    try {
      if (upload != null) {
        return upload.get(200, TimeUnit.MILLISECONDS);
      }
    } catch (ExecutionException | TimeoutException unfinished) {
      upload.cancel(false);
    }
    return new HttpMessage(
        incoming.head(),
        incoming.length() == 0
            ? Payload.EMPTY
            : Payload.EMPTY.withState(Payload.State.UNREAD, Math.max(0, incoming.length())),
        Headers.EMPTY);
  }

  private static void tunnel(ClientConnection connection, Http1Connection target)
      throws IOException {
    connection.client.socket().setSoTimeout(0);
    target.socket().setSoTimeout(0);
    connection.markIdle();
    connection.threads.execute(
        () -> {
          try {
            connection.client.pipeTo(target);
            target.socket().shutdownOutput();
          } catch (IOException closed) {
            connection.close();
          }
        });
    target.pipeTo(connection.client);
  }

  @Override
  public @Nullable DiffSummary soFar() {
    return shadows == null ? null : shadows.soFar();
  }

  @Override
  public @Nullable DiffSummary finish() throws IOException {
    return shadows == null ? null : shadows.finish();
  }
}
