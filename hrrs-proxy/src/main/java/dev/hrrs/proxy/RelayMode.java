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
  private final @Nullable ShadowInstances followers;

  RelayMode(@Nullable ShadowInstances followers) {
    this.followers = followers;
  }

  @Override
  public boolean serve(ClientConnection visit, IncomingRequest incoming)
      throws IOException, InterruptedException {
    AtomicReference<@Nullable Future<HttpMessage>> upload = new AtomicReference<>();
    Http1Connection target;
    MessageHead head;
    long length;
    try {
      head =
          visit.upstream.exchange(
              incoming.head(),
              wire -> {
                upload.set(upload(visit, incoming, wire));
                return awaitHead(wire, visit.client);
              });
      target = visit.upstream.wire();
      length = Http1Connection.bodyLength(head, incoming.head().method());
    } catch (IOException failure) {
      HttpMessage page = visit.gatewayError(failure);
      visit
          .settings
          .recorder()
          .accept(visit.toRecord(incoming, uploaded(upload.get(), incoming), null));
      visit.send(page, incoming.head().method(), true);
      return false;
    }
    long outgoing =
        length >= 0
            ? length
            : incoming.keepsAlive() ? Http1Connection.CHUNKED : Http1Connection.UNTIL_CLOSE;
    HttpMessage response = null;
    HttpMessage request;
    try {
      visit.client.writeHead(ForwardedHeads.toClient(head, outgoing, !incoming.keepsAlive()));
      response =
          target.readBody(
              head,
              length,
              visit.settings.maxPayloadBytes(),
              visit.client,
              outgoing == Http1Connection.CHUNKED);
    } finally {
      // Before the last bytes go out, so that the client's next request cannot get ahead of this
      // one.
      request = uploaded(upload.get(), incoming);
      response =
          response == null
              ? new HttpMessage(head, target.unfinishedBody(), Headers.EMPTY)
              : response;
      HttpRequestRecord record = visit.toRecord(incoming, request, response);
      visit.settings.recorder().accept(record);
      if (followers != null && followers.want(incoming)) {
        followers.send(record);
      }
    }
    visit.client.flush();
    if (head.status() == 101) {
      tunnel(visit, target);
      return false;
    }
    visit.upstream.release(head, length);
    return request.payload().state() != Payload.State.UNREAD;
  }

  /**
   * A body that is still on its way goes on another thread, since the target may answer before it
   * has read it all.
   */
  private static Future<HttpMessage> upload(
      ClientConnection visit, IncomingRequest incoming, Http1Connection target) throws IOException {
    target.writeHead(visit.forTarget(incoming.head(), incoming.length()));
    FutureTask<HttpMessage> copy =
        new FutureTask<>(
            () -> {
              try {
                HttpMessage request =
                    visit.client.readBody(
                        incoming.head(),
                        incoming.length(),
                        visit.settings.maxPayloadBytes(),
                        target,
                        incoming.length() == Http1Connection.CHUNKED);
                target.flush();
                return request;
              } catch (ProtocolException broken) {
                target.close();
                throw broken;
              }
            });
    if (visit.client.holds(incoming.length())) {
      copy.run();
    } else {
      visit.threads.execute(copy);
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

  private static void tunnel(ClientConnection visit, Http1Connection target) throws IOException {
    visit.client.socket().setSoTimeout(0);
    target.socket().setSoTimeout(0);
    visit.markIdle();
    visit.threads.execute(
        () -> {
          try {
            visit.client.pipeTo(target);
            target.socket().shutdownOutput();
          } catch (IOException closed) {
            visit.close();
          }
        });
    target.pipeTo(visit.client);
  }

  @Override
  public @Nullable DiffSummary soFar() {
    return followers == null ? null : followers.soFar();
  }

  @Override
  public @Nullable DiffSummary finish() throws IOException {
    return followers == null ? null : followers.finish();
  }
}
