package dev.hrrs.interop.internal;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.HttpRequestRecordReader;
import dev.hrrs.api.HttpRequestRecordWriter;
import dev.hrrs.api.ReadOptions;
import dev.hrrs.http.spi.GorMessage;
import dev.hrrs.http.spi.GorMessages;
import dev.hrrs.http.spi.MessageHead;
import dev.hrrs.records.spi.TerminatedFormat;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.WritableByteChannel;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** GoReplay's files. */
public sealed class GorFormat implements TerminatedFormat {
  static final byte[] MONKEYS = GorMessages.MONKEYS.getBytes(UTF_8);
  private static final Pattern START =
      Pattern.compile(
          "(?:\\A\\s*|" + new String(MONKEYS, ISO_8859_1) + "\\s+)[123] \\S+ -?\\d+[ \\r\\n]");

  /** For {@link java.util.ServiceLoader}. */
  public GorFormat() {}

  @Override
  public String name() {
    return "gor";
  }

  @Override
  public boolean recognizes(byte[] head) {
    String text = new String(head, ISO_8859_1);
    return START.matcher(text).find() && !text.stripLeading().startsWith("{");
  }

  @Override
  public boolean ownsFileName(String fileName) {
    return fileName.endsWith(".gor");
  }

  @Override
  public HttpRequestRecordReader newReader(InputStream in, String source, ReadOptions options) {
    return new GorReader(new GorScanner(in, source, options), options);
  }

  @Override
  public HttpRequestRecordWriter newWriter(OutputStream out) {
    WritableByteChannel channel = Channels.newChannel(out);
    return new StreamWriter(out) {
      @Override
      public void write(HttpRequestRecord record) throws IOException {
        for (ByteBuffer part : GorMessages.separated(GorMessages.of(record, isBinary()))) {
          channel.write(part);
        }
      }
    };
  }

  /** A message that is torn inside its head says nothing, and one torn later is read as cut. */
  @Override
  public Ending mend(byte[] tail, boolean isAll) {
    String text = new String(tail, ISO_8859_1);
    String monkeys = "\n" + new String(MONKEYS, ISO_8859_1);
    int separator = text.lastIndexOf(monkeys);
    int start = separator < 0 ? 0 : separator + monkeys.length();
    if (text.substring(start).trim().isEmpty()) {
      return new Ending(0, text.isEmpty() || text.endsWith("\n") ? "" : "\n", false);
    }
    int begun = monkeys.length() - 1;
    while (begun > 1 && !text.endsWith(monkeys.substring(0, begun))) {
      begun--;
    }
    int end = tail.length - (begun > 1 || endsAfterMessage(tail, start) ? begun : 0);
    if ((separator >= 0 || isAll) && parse(tail, start, end) == null) {
      return new Ending(tail.length - start, separator < 0 ? "" : "\n", true);
    }
    return new Ending(tail.length - end, GorMessages.SEPARATOR, false);
  }

  /** Whether a last line break is the separator's first byte, and not the message's last. */
  private static boolean endsAfterMessage(byte[] tail, int start) {
    GorMessage shorter = tail[tail.length - 1] == '\n' ? parse(tail, start, tail.length - 1) : null;
    return shorter != null && shorter.http().payload().isComplete();
  }

  /** Null unless the bytes hold a message with a whole head. */
  private static @Nullable GorMessage parse(byte[] bytes, int from, int to) {
    try {
      return MessageHead.end(bytes, from, to) < 0 ? null : GorMessage.parse(bytes, from, to);
    } catch (IllegalArgumentException torn) {
      return null;
    }
  }

  boolean isBinary() {
    return false;
  }

  /**
   * The same with raw messages, as GoReplay's binary protocol has them. It is only ever asked for
   * by name.
   */
  public static final class Binary extends GorFormat {
    /** For {@link java.util.ServiceLoader}. */
    public Binary() {}

    @Override
    public String name() {
      return GorMessages.BINARY;
    }

    @Override
    public boolean recognizes(byte[] head) {
      return false;
    }

    @Override
    public boolean ownsFileName(String fileName) {
      return false;
    }

    @Override
    boolean isBinary() {
      return true;
    }
  }
}
