package dev.hrrs.benchmarks;

import dev.hrrs.testing.Nginx;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;

/** What ten times the input costs each command, in time and in memory. */
final class Scaling {
  private Scaling() {}

  static void run(Path scratch) throws IOException, InterruptedException {
    for (int size : List.of(1, 10)) {
      Orders.write(scratch.resolve(size + ".csv"), 50L * size);
      CaptureSpeed.write(scratch.resolve(size + ".pcap"), 200_000 * size);
    }
    try (Nginx nginx = Nginx.start(scratch)) {
      for (String call :
          List.of(
              "distill -i SIZE.csv -o /dev/null --redact credentials --redact pii",
              "capture -i SIZE.pcap -o /dev/null",
              "inspect -i SIZE.csv",
              "replay -i SIZE.csv --speed max --connections 32 --target " + nginx.url())) {
        Usage small = Usage.ofHrrs(scratch, call.replace("SIZE", "1"));
        Usage large = Usage.ofHrrs(scratch, call.replace("SIZE", "10"));
        System.out.printf(
            Locale.ROOT,
            "%-8s %.1f s to %.1f s, %.1f times; %d MB to %d MB resident, %.2f times%n",
            call.split(" ", 2)[0],
            small.seconds(),
            large.seconds(),
            large.seconds() / small.seconds(),
            small.peakMegabytes(),
            large.peakMegabytes(),
            (double) large.peakMegabytes() / (double) small.peakMegabytes());
      }
    }
  }
}
