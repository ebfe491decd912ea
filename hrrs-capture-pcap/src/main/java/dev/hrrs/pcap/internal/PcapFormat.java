package dev.hrrs.pcap.internal;

import dev.hrrs.api.HttpRequestRecordReader;
import dev.hrrs.api.HttpRequestRecordWriter;
import dev.hrrs.api.ReadOptions;
import dev.hrrs.api.RecordFormat;
import dev.hrrs.streams.spi.TimeOrderedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Map;

/**
 * pcap and pcapng files, read in pure Java. The settings {@code port} and {@code real-ip-header}
 * apply.
 */
public final class PcapFormat implements RecordFormat {
  /**
   * Exchanges end in another order than they begin. This much puts the usual case right, and costs
   * next to nothing.
   */
  private static final long ORDERED_BYTES = 512 << 10;

  /** For {@link java.util.ServiceLoader}. */
  public PcapFormat() {}

  @Override
  public String name() {
    return "pcap";
  }

  @Override
  public boolean recognizes(byte[] head) {
    return head.length >= 4 && CaptureFile.isMagic(ByteBuffer.wrap(head).getInt());
  }

  @Override
  public boolean ownsFileName(String fileName) {
    return fileName.endsWith(".pcap") || fileName.endsWith(".pcapng");
  }

  @Override
  public HttpRequestRecordReader newReader(InputStream in, String source, ReadOptions options) {
    return records(new CaptureFile(in, source, options), source, options);
  }

  @Override
  public boolean spansFiles() {
    return true;
  }

  @Override
  public HttpRequestRecordReader newJoinedReader(Map<String, Opener> files, ReadOptions options)
      throws IOException {
    return records(
        new PacketMerge(files, options),
        files.keySet().iterator().next()
            + (files.size() > 1 ? " and " + (files.size() - 1) + " more" : ""),
        options);
  }

  private static HttpRequestRecordReader records(
      PacketSource packets, String source, ReadOptions options) {
    HttpRequestRecordReader records = new CaptureReader(packets, source, options);
    return options.isLive()
        ? records
        : TimeOrderedReader.of(records, Duration.ofDays(1), ORDERED_BYTES);
  }

  @Override
  public HttpRequestRecordWriter newWriter(OutputStream out) throws IOException {
    throw new IOException("captures can only be read; write base64, jsonl, gor or har");
  }
}
