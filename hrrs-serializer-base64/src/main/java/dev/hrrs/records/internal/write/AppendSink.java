package dev.hrrs.records.internal.write;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNull;

import dev.hrrs.api.HttpRequestRecordWriter;
import dev.hrrs.api.RecordFormat;
import dev.hrrs.records.internal.Compression;
import dev.hrrs.records.spi.DocumentFormat;
import dev.hrrs.records.spi.Formats;
import dev.hrrs.records.spi.PlainBytes;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Adds to a file in place. It follows the path and not the file, as logrotate needs. */
public final class AppendSink implements ByteSink {

  public static final int MAGIC_BYTES = 4;

  private final Path path;
  private final RecordFormat format;
  private @Nullable DocumentEnds document;
  private @Nullable FileChannel channel;
  private @Nullable Object fileKey;
  private long unmarkedBytes;
  private long markedSize;
  private boolean writing;

  public AppendSink(Path path, RecordFormat format) {
    this.path = path;
    this.format = format;
  }

  /** Records that are added to a file of another kind could not be read back. */
  public static void requireSameKind(Path path, RecordFormat format) throws IOException {
    if (!Files.isRegularFile(path) || !Files.isReadable(path)) {
      return;
    }
    byte[] start;
    RecordFormat found;
    try (InputStream raw = Files.newInputStream(path)) {
      start = raw.readNBytes(MAGIC_BYTES);
    }
    Compression named = Compression.ofName(path.toString());
    Compression used = Compression.startingAt(start, 0);
    if (start.length == MAGIC_BYTES && used != named) {
      throw new IOException(
          "the file is "
              + (named == Compression.NONE ? used : "not " + named)
              + ", against its name; move it away");
    }
    try (InputStream raw = Files.newInputStream(path);
        PlainBytes bytes = PlainBytes.of(raw)) {
      found = Formats.recognize(bytes.head());
    }
    // The first bytes of a torn document may look like another format's.
    if (found != null
        && !found.name().equals(format.name())
        && !(format instanceof DocumentFormat && found.name().equals("jsonl"))) {
      throw new IOException(
          "the file holds "
              + found.name()
              + ", so "
              + format.name()
              + " cannot be added; move it away");
    }
  }

  @Override
  public String name() {
    return path.toString();
  }

  @Override
  public HttpRequestRecordWriter newFormatter(RecordFormat format, OutputStream out)
      throws IOException {
    return format instanceof DocumentFormat whole
        ? whole.newItemWriter(out)
        : format.newWriter(out);
  }

  @Override
  public void prepare(ByteBuffer records) throws IOException {
    if (writing) {
      return;
    }
    if (channel != null && (wasMovedAway() || (document != null && channel.size() != markedSize))) {
      close();
    }
    FileChannel file = channel == null ? open() : channel;
    if (document != null) {
      document.open(file, records);
    }
    writing = true;
  }

  @Override
  public void write(ByteBuffer bytes) throws IOException {
    while (bytes.hasRemaining()) {
      unmarkedBytes += requireNonNull(channel).write(bytes);
    }
  }

  private FileChannel open() throws IOException {
    document = format instanceof DocumentFormat whole ? new DocumentEnds(path, whole) : null;
    Path directory = path.toAbsolutePath().getParent();
    if (directory != null && !Files.isDirectory(directory)) {
      Files.createDirectories(directory);
    }
    if (isTornInsideMagicNumber()) {
      Files.write(path, new byte[0]);
    }
    if (Files.isRegularFile(path) && Files.size(path) > 0) {
      requireSameKind(path, format);
      if (document == null) {
        TailRepair.mend(path, format);
      } else {
        document.mend();
      }
    }
    channel =
        PrivateFiles.open(
            path, StandardOpenOption.CREATE, StandardOpenOption.WRITE, StandardOpenOption.APPEND);
    fileKey = currentKey();
    return channel;
  }

  /** Those of gzip and Zstandard start with 0x1f and 0x28. */
  private boolean isTornInsideMagicNumber() throws IOException {
    return Compression.ofName(path.toString()) != Compression.NONE
        && Files.isRegularFile(path)
        && Files.size(path) < MAGIC_BYTES
        && new String(Files.readAllBytes(path), ISO_8859_1).matches("(?s)[\\x1f\\x28].*");
  }

  private boolean wasMovedAway() throws IOException {
    try {
      return !Objects.equals(fileKey, currentKey());
    } catch (NoSuchFileException gone) {
      return true;
    }
  }

  private @Nullable Object currentKey() throws IOException {
    return Files.readAttributes(path, BasicFileAttributes.class).fileKey();
  }

  @Override
  public boolean needsEmptyWrite() {
    return false;
  }

  @Override
  public void mark() throws IOException {
    if (writing && document != null && channel != null) {
      markedSize = channel.size();
      try {
        document.close(channel);
      } finally {
        unmarkedBytes += channel.size() - markedSize;
      }
      markedSize = channel.size();
    }
    writing = false;
    unmarkedBytes = 0;
  }

  @Override
  public void rollBack() throws IOException {
    try {
      if (channel != null && writing) {
        channel.truncate(Math.max(0, channel.size() - unmarkedBytes));
        unmarkedBytes = 0;
        mark();
      }
    } finally {
      writing = false;
      unmarkedBytes = 0;
      close();
    }
  }

  @Override
  public void close() throws IOException {
    FileChannel open = channel;
    channel = null;
    if (open != null) {
      open.close();
    }
  }
}
