package dev.hrrs.records.internal.write;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.HttpRequestRecordWriter;
import dev.hrrs.api.RecordsLostException;
import dev.hrrs.api.spi.Text;
import dev.hrrs.records.Rotation;
import dev.hrrs.records.spi.FileSequence;
import dev.hrrs.records.spi.NamePattern;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** Spreads records over files. */
public final class RotatingWriter implements HttpRequestRecordWriter {
  /** Opens one of the files. */
  @FunctionalInterface
  public interface FileOpener {
    BatchingWriter open(Path file) throws IOException;
  }

  private final FileSequence sequence;
  private final Rotation rotation;
  private final FileOpener opener;
  private final SizeCap cap;
  private @Nullable OpenFile current;

  private static final class OpenFile {
    final Path path;
    final BatchingWriter writer;

    final long earlierBytes;
    long records;

    OpenFile(Path path, BatchingWriter writer) throws IOException {
      this.path = path;
      this.writer = writer;

      this.earlierBytes = Files.exists(path) ? Files.size(path) : 0;
    }
  }

  public RotatingWriter(NamePattern names, Rotation rotation, FileOpener opener) {
    sequence = new FileSequence(names, names::existing);
    this.rotation = rotation;
    this.opener = opener;
    this.cap = new SizeCap(names, rotation.maxTotalSize());
  }

  @Override
  public void write(HttpRequestRecord record) throws IOException {
    sequence.advance(record);
    OpenFile file;
    try {
      if (current != null && isFinished(current)) {
        close();
      }
      file = current == null ? openNext() : current;
    } catch (IOException failure) {
      long earlier = failure instanceof RecordsLostException lost ? lost.count() : 0;
      throw new RecordsLostException(Text.cause(failure), earlier + 1, failure);
    }
    try {
      file.writer.write(record);
      file.records += sequence.weightOf(record);
    } catch (RecordsLostException lost) {
      file.records -= lost.count() - 1;
      throw lost;
    }
    enforceCap(file);
  }

  private boolean isFinished(OpenFile file) throws IOException {
    return (rotation.count() > 0 && file.records >= rotation.count())
        || (rotation.size() > 0 && file.writer.hasReached(rotation.size()))
        || sequence.hasMovedOn(rotation.interval());
  }

  private OpenFile openNext() throws IOException {
    Path path = sequence.next();
    current = new OpenFile(path, opener.open(path));
    cap.reopened(path);
    return current;
  }

  /** A file that cannot be deleted must not cost records, so that failure is only logged. */
  private void enforceCap(OpenFile file) {
    try {
      cap.enforce(file.path, file.earlierBytes + file.writer.writtenBytes());
    } catch (IOException failure) {
      System.getLogger("dev.hrrs.records")
          .log(System.Logger.Level.WARNING, "cannot keep to max-total-size: " + failure);
    }
  }

  @Override
  public void flush() throws IOException {
    OpenFile file = current;
    if (file != null) {
      try {
        file.writer.flush();
      } catch (RecordsLostException lost) {
        file.records -= lost.count();
        throw lost;
      }
      enforceCap(file);
    }
  }

  @Override
  public void close() throws IOException {
    OpenFile file = current;
    if (file != null) {
      flush();
      current = null;
      file.writer.close();
      cap.finished(file.path);
    }
  }
}
