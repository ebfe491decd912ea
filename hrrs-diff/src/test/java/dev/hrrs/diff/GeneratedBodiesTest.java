package dev.hrrs.diff;

import static dev.hrrs.diff.Instances.CANDIDATE;
import static dev.hrrs.diff.Instances.HTML;
import static dev.hrrs.diff.Instances.JSON;
import static dev.hrrs.diff.Instances.diff;
import static dev.hrrs.diff.Instances.instance;
import static dev.hrrs.diff.Instances.ok;
import static dev.hrrs.diff.Instances.request;
import static org.assertj.core.api.Assertions.assertThat;

import dev.hrrs.content.spi.coding.Escaping;
import dev.hrrs.diff.Instances.Reply;
import dev.hrrs.diff.Instances.Site;
import java.io.IOException;
import java.util.Base64;
import java.util.Collections;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import java.util.UUID;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** In any nest of formats and noise, one changed leaf is found, and nothing else is. */
class GeneratedBodiesTest {

  private static final int BODIES = 600;

  /** {@code -Dhrrs.firstBody=N} tries others. */
  private static final int FIRST = Integer.getInteger("hrrs.firstBody", 0);

  private static final List<String> WORDS =
      List.of("cup", "open", "price", "total", "name", "red", "order", "open");

  /** The same seed gives the same structure and stable leaves, and {@code noise} gives the rest. */
  private static final class Generator {
    private final Random structure;
    private final Random noise;
    private final int changed;
    private int leaves;

    Generator(int seed, Random noise, int changed) {
      this.structure = new Random(seed);
      this.noise = noise;
      this.changed = changed;
    }

    String word() {
      return WORDS.get(structure.nextInt(WORDS.size()));
    }

    String stable() {
      boolean number = structure.nextBoolean();
      String value = number ? "" + structure.nextInt(20) : word();
      return leaves++ != changed ? value : number ? "77" : "changed";
    }

    String random() {
      byte[] bytes = new byte[18];
      noise.nextBytes(bytes);
      return switch (structure.nextInt(4)) {
        case 0 -> new UUID(noise.nextLong(), noise.nextLong()).toString();
        case 1 -> Base64.getUrlEncoder().encodeToString(bytes);
        case 2 -> HexFormat.of().formatHex(bytes);
        default -> "" + noise.nextLong(1L << 40, 1L << 50);
      };
    }

    String leaf() {
      return structure.nextInt(3) == 0 ? random() : stable();
    }

    String several(String separator, IntFunction<String> each) {
      return IntStream.range(0, 1 + structure.nextInt(4))
          .mapToObj(each)
          .collect(Collectors.joining(separator));
    }

    String text(int depth) {
      return switch (structure.nextInt(depth == 0 ? 4 : 6)) {
        case 0 -> leaf();
        case 1 -> several(" ", i -> word() + " " + leaf());
        case 2 -> "/" + several("/", i -> leaf()) + "?" + several("&", i -> "p" + i + "=" + leaf());
        case 3 -> several(", ", i -> leaf());
        case 4 -> object(depth - 1);
        default -> element(depth - 1);
      };
    }

    String object(int depth) {
      boolean byId = structure.nextInt(5) == 0;
      return "{"
          + several(
              ",",
              i ->
                  "\""
                      + (byId
                          ? new UUID(noise.nextLong(), noise.nextLong())
                          : "k" + (char) ('a' + i))
                      + "\":"
                      + json(depth))
          + "}";
    }

    String json(int depth) {
      return switch (depth == 0 ? 0 : structure.nextInt(3)) {
        case 0 -> '"' + Escaping.JSON.encode(text(depth)) + '"';
        case 1 -> object(depth - 1);
        default -> "[" + several(",", i -> json(depth - 1)) + "]";
      };
    }

    String element(int depth) {
      return switch (depth == 0 ? structure.nextInt(2) : structure.nextInt(5)) {
        case 0 -> "<span>" + Escaping.MARKUP.encode(text(0)) + "</span>";
        case 1 -> "<a data-x=\"" + Escaping.MARKUP.encode(text(depth)) + "\">" + leaf() + "</a>";
        case 2 -> "<ul>" + several("", i -> "<li>" + element(depth - 1) + "</li>") + "</ul>";
        case 3 ->
            "<script>start('"
                + leaf()
                + "');\nvar c = "
                + object(depth - 1).replace("</", "<\\/")
                + ";</script>";
        default -> "<div>" + several("", i -> element(depth - 1)) + "</div>";
      };
    }

    Reply reply() {
      return structure.nextBoolean()
          ? ok("{\"v\":\"" + stable() + "\",\"all\":" + json(4) + "}", JSON)
          : ok("<h1>" + stable() + "</h1>" + element(4), HTML);
    }
  }

  private static Reply reply(int number, int instance, boolean changes) {
    int seed = number * 7919;
    Generator counted = new Generator(seed, new Random(0), -1);
    counted.reply();
    int changed = changes ? new Random(seed).nextInt(counted.leaves) : -1;
    return new Generator(seed, new Random(31L * seed + instance), changed).reply();
  }

  /** Each body is a route of its own, so that none learns from another. */
  private static String route(int number) {
    return "body " + (char) ('a' + number / 26 % 26) + (char) ('a' + number % 26);
  }

  private static DiffSummary compare(boolean changes) throws IOException {
    Site site =
        (instance, target, time) ->
            reply(
                Integer.parseInt(target.substring(1)), instance, changes && instance == CANDIDATE);
    return diff(
        site,
        diff -> {},
        numbers()
            .mapToObj(i -> request("POST /" + i).toBuilder().group(route(i)).build())
            .toList());
  }

  private static IntStream numbers() {
    return IntStream.range(FIRST, FIRST + BODIES);
  }

  @Test
  void theChangedLeafIsAlwaysFoundAndOnlyOnce() throws IOException {
    List<String> found =
        compare(true).findings().stream().flatMap(finding -> finding.routes().stream()).toList();

    assertThat(
            numbers()
                .filter(i -> Collections.frequency(found, route(i)) != 1)
                .mapToObj(
                    i ->
                        Collections.frequency(found, route(i))
                            + " findings between\n"
                            + reply(i, 0, false).body()
                            + "\n"
                            + reply(i, CANDIDATE, true).body()))
        .isEmpty();
  }

  @Test
  void noiseAloneIsNoFinding() throws IOException {
    assertThat(compare(false).findings()).isEmpty();
  }
}
