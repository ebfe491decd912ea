package dev.hrrs.system.boot;

import dev.hrrs.api.Headers;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.HttpRequestRecordReader;
import dev.hrrs.api.HttpRequestRecordWriter;
import dev.hrrs.diff.Diff;
import dev.hrrs.distiller.Distiller;
import dev.hrrs.distiller.Script;
import dev.hrrs.pipeline.Pipeline;
import dev.hrrs.proxy.Proxy;
import dev.hrrs.proxy.ProxySettings;
import dev.hrrs.records.Records;
import dev.hrrs.replayer.Replayer;
import dev.hrrs.rules.Rules;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.FutureTask;

/** A user's program that does with each library what the docs show, and prints what came of it. */
final class LibraryTour {
  private LibraryTour() {}

  public static void main(String[] arguments) throws Exception {
    String target = arguments[0];
    String topic = arguments[1];
    String tcp = arguments[2];

    try (Script script = Script.load(Path.of("clean.js"));
        HttpRequestRecordReader reader = Records.read("traffic.csv");
        HttpRequestRecordWriter writer = Records.write("clean.har")) {
      new Distiller(script).distill(reader, writer);
    }
    List<HttpRequestRecord> records = read("clean.har", Integer.MAX_VALUE);
    System.out.println("distilled " + records.get(0).uri());
    System.out.println("captured " + read("traffic.pcap", 1).get(0).uri());
    try (Pipeline pipeline =
        Pipeline.from("traffic.csv").script(Path.of("clean.js")).to("piped.jsonl").build()) {
      System.out.println("piped " + pipeline.run().delivered());
    }
    HttpRequestRecord secret =
        records.get(0).toBuilder().headers(Headers.of("Authorization", "Bearer hunter2")).build();
    System.out.println(
        "redacted "
            + Rules.builder().add("redact", "credentials").build().redact(secret).headers());

    try (HttpRequestRecordReader reader = Records.read("clean.har")) {
      System.out.println(
          "error rate " + Replayer.to(target).speed(2).build().replay(reader).errorRate());
    }
    System.out.println(
        "compared "
            + Diff.of(target).baseline(target).run(() -> Records.read("clean.har")).compared());

    List<HttpRequestRecord> proxied = new CopyOnWriteArrayList<>();
    try (Proxy proxy =
            Proxy.recording(
                ProxySettings.to(target)
                    .withListen(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0))
                    .withRecorder(proxied::add));
        HttpRequestRecordReader reader = Records.read("clean.har")) {
      Replayer.to("http://127.0.0.1:" + proxy.port()).build().replay(reader);
    }
    System.out.println("proxied " + proxied.size());

    FutureTask<List<HttpRequestRecord>> received =
        new FutureTask<>(() -> read(tcp, 2 * records.size()));
    new Thread(received).start();
    write(tcp, records, 2);
    System.out.println("received " + received.get().size());

    Records.recordings(topic, Map.of()).start("tour");
    write(topic, records, 1000);
    Records.recordings(topic, Map.of()).stop("tour");
    System.out.println("stored " + read(topic + "?recording=tour", Integer.MAX_VALUE).size());
  }

  private static void write(String location, List<HttpRequestRecord> records, int times)
      throws IOException {
    try (HttpRequestRecordWriter writer = Records.write(location)) {
      for (int i = 0; i < times * records.size(); i++) {
        writer.write(records.get(i % records.size()));
      }
    }
  }

  private static List<HttpRequestRecord> read(String location, int most) throws IOException {
    List<HttpRequestRecord> records = new ArrayList<>();
    try (HttpRequestRecordReader reader = Records.read(location)) {
      for (HttpRequestRecord record; records.size() < most && (record = reader.read()) != null; ) {
        records.add(record);
      }
    }
    return records;
  }
}
