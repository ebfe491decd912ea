package dev.hrrs.system.routes;

import java.io.IOException;
import java.nio.file.Files;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * The wire formats are spelled out by hand, so that our writer cannot agree with our reader by
 * mistake.
 */
abstract class GorTestBase extends RoutesTestBase {
  static final String SEPARATOR = "\n\ud83d\udc35\ud83d\ude48\ud83d\ude49\n";

  static String request(int number, long millis) {
    return "1 id"
        + number
        + " "
        + (1_700_000_000_000L + millis)
        + "000000 0\nGET /"
        + number
        + " HTTP/1.1\r\nHost: shop.test\r\nCookie: s=1\r\nOrigin: http://shop.test\r\nuser-id: "
        + number
        + "\r\n\r\n";
  }

  static String response(int number, long millis) {
    return "2 id"
        + number
        + " "
        + (1_700_000_000_001L + millis)
        + "000000 0\nHTTP/1.1 200 OK\r\nContent-Length: 2\r\n\r\nok";
  }

  String store(int count, long gapMillis, boolean responses) throws IOException {
    String text =
        IntStream.range(0, count)
            .mapToObj(
                n ->
                    request(n, n * gapMillis)
                        + SEPARATOR
                        + (responses ? response(n, n * gapMillis) + SEPARATOR : ""))
            .collect(Collectors.joining());
    Files.writeString(directory.resolve("in.log"), text);
    return text;
  }

  String text(String file) throws IOException {
    return Files.readString(directory.resolve(file));
  }
}
