package dev.hrrs.system;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.hrrs.api.Headers;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.Payload;
import dev.hrrs.cli.internal.gor.GorArguments;
import dev.hrrs.cli.internal.gor.GorRoutes;
import dev.hrrs.cli.internal.routes.RoutableCommand;
import dev.hrrs.cli.internal.routes.RoutesFile;
import dev.hrrs.diff.CallComparer;
import dev.hrrs.diff.Diff;
import dev.hrrs.http.spi.GorMessage;
import dev.hrrs.http.spi.Http1Decoder;
import dev.hrrs.http.spi.Http1Framing;
import dev.hrrs.http.spi.MessageHead;
import dev.hrrs.interop.spi.GorJson;
import dev.hrrs.testing.Traffic;
import java.io.IOException;
import java.net.ProtocolException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.snakeyaml.engine.v2.api.LoadSettings;
import org.snakeyaml.engine.v2.api.lowlevel.Compose;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/**
 * The fuzz targets whose parsers give no records. Each returns one record for an input that got
 * through.
 */
final class ParserFuzzing {
  private static final List<HttpRequestRecord> ACCEPTED = List.of(Traffic.record(1));

  private ParserFuzzing() {}

  /** Whatever it holds, a body agrees with itself. */
  static List<HttpRequestRecord> diff(String type, String pair) {
    CallComparer comparer = Diff.of("http://127.0.0.1").callComparer();
    List<HttpRequestRecord> bodies =
        Stream.of(pair.split("\0", 2))
            .map(
                body ->
                    Traffic.record(1).toBuilder()
                        .headers(Headers.of("Content-Type", type))
                        .payload(Payload.of(body.getBytes(ISO_8859_1)))
                        .build())
            .toList();
    assertThat(comparer.agree(comparer.read(bodies.get(0)), comparer.read(bodies.get(0)))).isTrue();
    comparer.agree(comparer.read(bodies.get(0)), comparer.read(bodies.get(bodies.size() - 1)));
    return ACCEPTED;
  }

  /** The bytes mean the same however they are cut. */
  static List<HttpRequestRecord> http(byte[] input) throws ProtocolException {
    String whole = decode(input, input.length);
    assertThat(decode(input, 1)).isEqualTo(whole);
    return whole.isEmpty() ? List.of() : ACCEPTED;
  }

  private static String decode(byte[] input, int piece) throws ProtocolException {
    StringBuilder seen = new StringBuilder();
    Http1Decoder decoder =
        new Http1Decoder(
            true,
            new Http1Decoder.Listener() {
              @Override
              public long onHead(MessageHead head) throws ProtocolException {
                seen.append(head);
                return Http1Framing.bodyLength(head, head.method());
              }

              @Override
              public void onBody(byte[] bytes, int from, int to) {
                seen.append(new String(bytes, from, to - from, ISO_8859_1));
              }
            });
    for (int at = 0; at < input.length; ) {
      at = decoder.read(input, at, Math.min(input.length, at + piece));
      Optional.ofNullable(decoder.takeEnd()).ifPresent(seen::append);
    }
    return seen.toString();
  }

  static List<HttpRequestRecord> gorJson(byte[] input) {
    GorMessage message;
    try {
      message = GorJson.parse(input, "id", 0);
    } catch (IllegalArgumentException refused) {
      return List.of();
    }
    return message.type() == GorMessage.REQUEST ? List.of(message.toRecord(null)) : List.of();
  }

  /** The routes that a line becomes are always YAML. */
  static List<HttpRequestRecord> gorFlags(String line) throws IOException {
    String yaml;
    try {
      yaml =
          new GorRoutes(new GorArguments(List.of(line.split("\0", -1))))
              .toYaml(line.length() % 2 == 0);
    } catch (IllegalArgumentException refused) {
      return List.of();
    }
    assertThat(new Compose(LoadSettings.builder().build()).composeString(yaml)).isPresent();
    return ACCEPTED;
  }

  /** The command stands in for ours, whose own checks would open the files that an input names. */
  static List<HttpRequestRecord> routes(String yaml) throws IOException {
    try {
      RoutesFile.parse(Path.of("routes.yaml"), yaml, Map.of("distill", IdleCommand::new));
    } catch (IllegalArgumentException refused) {
      return List.of();
    }
    return ACCEPTED;
  }

  @Command(name = "idle")
  static final class IdleCommand implements RoutableCommand {
    @Option(names = "--inputUri", paramLabel = "IN")
    List<String> inputs = new ArrayList<>();

    @Option(names = "--outputUri", paramLabel = "OUT")
    List<String> outputs = new ArrayList<>();

    @Option(names = "--telegram")
    String telegram = "";

    @Override
    public void check() {}

    @Override
    public Integer call() {
      return 0;
    }
  }
}
