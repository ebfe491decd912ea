package dev.hrrs.proxy;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.HttpRequestRecordReader;
import dev.hrrs.replayer.Replayer;
import io.grpc.CallOptions;
import io.grpc.ManagedChannel;
import io.grpc.MethodDescriptor;
import io.grpc.Server;
import io.grpc.ServerServiceDefinition;
import io.grpc.Status;
import io.grpc.netty.shaded.io.grpc.netty.NettyChannelBuilder;
import io.grpc.netty.shaded.io.grpc.netty.NettyServerBuilder;
import io.grpc.stub.ClientCalls;
import io.grpc.stub.ServerCalls;
import io.grpc.stub.StreamObserver;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** The proxy between gRPC's own client and server. */
class GrpcTest {

  private static final MethodDescriptor.Marshaller<String> TEXT =
      new MethodDescriptor.Marshaller<>() {
        @Override
        public InputStream stream(String value) {
          return new ByteArrayInputStream(value.getBytes(UTF_8));
        }

        @Override
        public String parse(InputStream stream) {
          try {
            return new String(stream.readAllBytes(), UTF_8);
          } catch (IOException impossible) {
            throw new UncheckedIOException(impossible);
          }
        }
      };
  private static final MethodDescriptor<String, String> SHOUT =
      MethodDescriptor.newBuilder(TEXT, TEXT)
          .setType(MethodDescriptor.MethodType.BIDI_STREAMING)
          .setFullMethodName("chat/Shout")
          .build();

  private final BlockingQueue<HttpRequestRecord> records = new LinkedBlockingQueue<>();
  private final BlockingQueue<String> clientHeard = new LinkedBlockingQueue<>();
  private final BlockingQueue<Status.Code> serverFailures = new LinkedBlockingQueue<>();
  private Server server;
  private Proxy proxy;
  private ManagedChannel channel;

  @BeforeEach
  void start() throws IOException {
    server =
        NettyServerBuilder.forAddress(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0))
            .addService(
                ServerServiceDefinition.builder("chat")
                    .addMethod(SHOUT, ServerCalls.asyncBidiStreamingCall(this::shout))
                    .build())
            .build()
            .start();
    proxy =
        Proxy.recording(
            ProxySettings.to("127.0.0.1:" + server.getPort()).withRecorder(records::add));
    channel =
        NettyChannelBuilder.forAddress(
                new InetSocketAddress(InetAddress.getLoopbackAddress(), proxy.port()))
            .usePlaintext()
            .disableRetry()
            .build();
  }

  @AfterEach
  void stop() throws IOException {
    channel.shutdownNow();
    proxy.close();
    server.shutdownNow();
  }

  private StreamObserver<String> shout(StreamObserver<String> answers) {
    return new StreamObserver<>() {
      @Override
      public void onNext(String text) {
        if (text.isEmpty()) {
          answers.onError(Status.INVALID_ARGUMENT.withDescription("say something").asException());
        } else {
          answers.onNext(text.toUpperCase(Locale.ROOT));
        }
      }

      @Override
      public void onError(Throwable failure) {
        serverFailures.add(Status.fromThrowable(failure).getCode());
      }

      @Override
      public void onCompleted() {
        answers.onCompleted();
      }
    };
  }

  private StreamObserver<String> call() {
    return ClientCalls.asyncBidiStreamingCall(
        channel.newCall(SHOUT, CallOptions.DEFAULT),
        new StreamObserver<>() {
          @Override
          public void onNext(String text) {
            clientHeard.add(text);
          }

          @Override
          public void onError(Throwable failure) {
            clientHeard.add(failure.getMessage());
          }

          @Override
          public void onCompleted() {
            clientHeard.add("OK");
          }
        });
  }

  @Test
  void bothSidesStreamAndTheRecordReplays() throws Exception {
    StreamObserver<String> requests = call();
    for (String text : List.of("a", "b".repeat(3_000_000), "c")) {
      requests.onNext(text);
      assertThat(clientHeard.take()).isEqualTo(text.toUpperCase(Locale.ROOT));
    }
    requests.onCompleted();
    assertThat(clientHeard.take()).isEqualTo("OK");

    HttpRequestRecord record = records.take();
    assertThat(record.protocol()).isEqualTo("HTTP/2.0");
    assertThat(List.of(record.payload().size(), record.response().payload().size()))
        .containsOnly(3_000_002 + 3 * 5);
    assertThat(record.response().trailers().first("grpc-status")).isEqualTo("0");
    assertThat(
            Replayer.to("127.0.0.1:" + server.getPort())
                .build()
                .replay(HttpRequestRecordReader.of(List.of(record)))
                .total()
                .statuses())
        .containsOnlyKeys(200);
  }

  @Test
  void anErrorArrivesWhileTheClientIsStillSending() throws Exception {
    call().onNext("");

    assertThat(clientHeard.take()).isEqualTo("INVALID_ARGUMENT: say something");
    assertThat(records.take().response().headers().first("grpc-status")).isEqualTo("3");
    assertThat(proxy.notes()).isEmpty();
  }

  @Test
  void aCancelledCallIsCancelledAtTheServerAndRecordedAsCut() throws Exception {
    StreamObserver<String> requests = call();
    requests.onNext("a");
    assertThat(clientHeard.take()).isEqualTo("A");
    requests.onError(new IOException("enough"));

    assertThat(serverFailures.take()).isEqualTo(Status.Code.CANCELLED);
    assertThat(records.take().response().payload().isComplete()).isFalse();
  }

  @Test
  void manyCallsAtOnceEachGetTheirOwnAnswer() throws Exception {
    for (int i = 0; i < 600; i++) {
      StreamObserver<String> requests = call();
      requests.onNext(i + "x".repeat(20_000));
      requests.onCompleted();
    }

    List<String> heard = new ArrayList<>();
    while (heard.size() < 1200) {
      heard.add(clientHeard.take());
    }
    assertThat(heard).filteredOn(text -> !text.equals("OK")).hasSize(600).doesNotHaveDuplicates();
  }
}
