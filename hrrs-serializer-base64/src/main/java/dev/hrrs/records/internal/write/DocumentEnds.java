package dev.hrrs.records.internal.write;

import dev.hrrs.records.internal.BatchCompressor;
import dev.hrrs.records.internal.Compression;
import dev.hrrs.records.spi.DocumentFormat;
import dev.hrrs.records.spi.PlainBytes;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;

/**
 * Keeps a file one whole document while records are added: each write takes the closing off, and
 * puts it back. The closing is a compressed part of its own, so that it can be taken off.
 */
final class DocumentEnds {

  private final Path path;
  private final DocumentFormat format;
  private final Compression compression;
  private final byte[] opening;
  private final byte[] closing;
  private boolean hasRecords;

  DocumentEnds(Path path, DocumentFormat format) throws IOException {
    this.path = path;
    this.format = format;
    this.compression = Compression.ofName(path.toString());
    try (BatchCompressor compressor = compression.newCompressor(true)) {
      opening = toArray(compressor.compress(ByteBuffer.wrap(format.opening())));
      closing = toArray(compressor.compress(ByteBuffer.wrap(format.closing())));
    }
  }

  private static byte[] toArray(ByteBuffer buffer) {
    byte[] bytes = new byte[buffer.remaining()];
    buffer.get(bytes);
    return bytes;
  }

  /**
   * A file that is torn, or that another tool wrote, is written anew with all its whole records.
   */
  void mend() throws IOException {
    DocumentFormat.Condition condition = format.examine(openPlain());
    hasRecords = condition.hasRecords();
    if (condition.isWhole() && endsWithClosing()) {
      return;
    }
    Path target = path.toRealPath();
    Path rewritten = PrivateFiles.hiddenSibling(target);
    try {
      try (FileChannel file =
          PrivateFiles.open(rewritten, StandardOpenOption.CREATE_NEW, StandardOpenOption.WRITE)) {
        try (OutputStream out = new CompressingStream(file, compression)) {
          format.rewrite(this::openPlain, out);
        }
        PrivateFiles.writeFully(file, ByteBuffer.wrap(closing));
        file.force(false);
      }
      if (target.getFileSystem().supportedFileAttributeViews().contains("posix")) {
        Files.setPosixFilePermissions(rewritten, Files.getPosixFilePermissions(target));
      }
      Files.move(rewritten, target, StandardCopyOption.ATOMIC_MOVE);
    } finally {
      Files.deleteIfExists(rewritten);
    }
    if (condition.hasTornRecord()) {
      TailRepair.warnOfTornRecord(path);
    } else if (condition.hasTornCompression()) {
      TailRepair.warnOfTornPart(path);
    }
  }

  private InputStream openPlain() throws IOException {
    return PlainBytes.of(Files.newInputStream(path));
  }

  private boolean endsWithClosing() throws IOException {
    try (InputStream in = Files.newInputStream(path)) {
      in.skipNBytes(Math.max(0, Files.size(path) - closing.length));
      return Arrays.equals(in.readAllBytes(), closing);
    }
  }

  /** Before a write. The document's first record loses its separator. */
  void open(FileChannel file, ByteBuffer records) throws IOException {
    if (file.size() == 0) {
      hasRecords = false;
      PrivateFiles.writeFully(file, ByteBuffer.wrap(opening));
    } else {
      file.truncate(file.size() - closing.length);
    }
    records.position(records.position() + (hasRecords ? 0 : format.separatorLength()));
    hasRecords = true;
  }

  void close(FileChannel file) throws IOException {
    PrivateFiles.writeFully(file, ByteBuffer.wrap(closing));
  }
}
