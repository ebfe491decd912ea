package dev.hrrs.rules.internal.redact;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.hrrs.api.Headers;
import dev.hrrs.content.spi.coding.ContentCodings;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.SplittableRandom;
import java.util.zip.CRC32;

/**
 * Harmless files that take the place of uploads: of their type and size, and of a picture's width
 * and height. Different uploads get different ones, since applications may refuse a duplicate.
 */
final class StandIns {
  private static final byte[] PNG = {(byte) 0x89, 'P', 'N', 'G', '\r', '\n', 0x1a, '\n'};
  private static final int MAX_SIDE = 8192;
  private static final int MAX_SEGMENT = 0xffff - 2;

  private final byte[] upload;
  private final SplittableRandom random;
  private final ByteArrayOutputStream out = new ByteArrayOutputStream();

  private StandIns(byte[] upload, long seed) {
    this.upload = upload;
    this.random = new SplittableRandom(seed);
  }

  /** The upload's own first bytes count for more than its declared type. */
  static byte[] of(String mediaType, byte[] upload, long seed) {
    String start = new String(upload, 0, Math.min(upload.length, 5), ISO_8859_1);
    String type =
        start.startsWith("\u0089PNG")
            ? "image/png"
            : start.startsWith("\u00ff\u00d8\u00ff")
                ? "image/jpeg"
                : start.equals("%PDF-")
                    ? "application/pdf"
                    : start.startsWith("GIF8") ? "image/gif" : mediaType;
    StandIns standIn = new StandIns(upload, seed);
    switch (type) {
      case "image/png" -> standIn.writePng();
      case "image/jpeg", "image/jpg" -> standIn.writeJpeg();
      case "image/gif" -> standIn.writeGif();
      case "application/pdf" -> standIn.writePdf();
      default -> standIn.out.writeBytes(standIn.filler(upload.length));
    }
    return standIn.out.toByteArray();
  }

  /** Words of small letters, which no search takes for a secret. */
  private byte[] filler(int length) {
    byte[] filler = new byte[Math.max(0, length)];
    for (int i = 0; i < filler.length; i++) {
      filler[i] = (byte) (i % 6 == 5 ? ' ' : 'a' + random.nextInt(26));
    }
    return filler;
  }

  private int missing(int toCome) {
    return upload.length - out.size() - toCome;
  }

  private static int side(int declared) {
    return declared < 1 || declared > MAX_SIDE ? 1 : declared;
  }

  private void writePng() {
    boolean hasHeader = upload.length >= 24 && new String(upload, 12, 4, ISO_8859_1).equals("IHDR");
    int width = hasHeader ? side(ByteBuffer.wrap(upload).getInt(16)) : 1;
    int height = hasHeader ? side(ByteBuffer.wrap(upload).getInt(20)) : 1;
    out.writeBytes(PNG);
    // One bit of grey for each pixel; each row starts with its filter.
    writeChunk("IHDR", ByteBuffer.allocate(13).putInt(width).putInt(height).put((byte) 1).array());
    byte[] rows = new byte[height * (1 + (width + 7) / 8)];
    writeChunk(
        "IDAT", ContentCodings.encode(Headers.of("Content-Encoding", "deflate"), rows).bytes());
    if (missing(24) > 0) {
      // By the case of its letters, a private chunk that readers skip.
      writeChunk("fiLl", filler(missing(24)));
    }
    writeChunk("IEND", new byte[0]);
  }

  private void writeChunk(String type, byte[] data) {
    ByteBuffer chunk =
        ByteBuffer.allocate(12 + data.length)
            .putInt(data.length)
            .put(type.getBytes(ISO_8859_1))
            .put(data);
    CRC32 checksum = new CRC32();
    checksum.update(chunk.array(), 4, 4 + data.length);
    out.writeBytes(chunk.putInt((int) checksum.getValue()).array());
  }

  /** Baseline JPEG in one grey. Both tables have one code, so a block is two zero bits. */
  private void writeJpeg() {
    int size = jpegSize();
    int height = side(size >>> 16);
    int width = side(size & 0xffff);
    int blocks = ((width + 7) / 8) * ((height + 7) / 8);
    byte[] scan = new byte[(blocks + 3) / 4];
    scan[scan.length - 1] = (byte) (blocks % 4 == 0 ? 0 : 0xff >> (2 * (blocks % 4)));
    writeHex("ffd8 ffe00010 4a46494600 0101 00 0001 0001 0000 ffdb0043 00" + "01".repeat(64));
    writeHex("ffc0000b 08 %04x %04x 01 011100".formatted(height, width));
    writeHex("ffc40014 00 01" + "00".repeat(16) + "ffc40014 10 01" + "00".repeat(16));
    for (int length; (length = Math.min(MAX_SEGMENT, missing(16 + scan.length))) > 0; ) {
      writeHex("fffe %04x".formatted(length + 2));
      out.writeBytes(filler(length));
    }
    writeHex("ffda0008 01 0100 003f00");
    out.writeBytes(scan);
    writeHex("ffd9");
  }

  /** The height and the width in the upload's start of frame, or 0. */
  private int jpegSize() {
    ByteBuffer bytes = ByteBuffer.wrap(upload);
    for (int at = 2;
        at + 9 <= upload.length && upload[at] == (byte) 0xff;
        at += 2 + bytes.getChar(at + 2)) {
      if ((upload[at + 1] & 0xfc) == 0xc0) {
        return bytes.getInt(at + 5);
      }
    }
    return 0;
  }

  /** One pixel, and comments. */
  private void writeGif() {
    writeHex("474946383961 0100 0100 800000 000000ffffff 21fe");
    for (int length; (length = Math.min(255, missing(18))) > 0; ) {
      out.write(length);
      out.writeBytes(filler(length));
    }
    writeHex("00 2c 0000 0000 0100 0100 00 02 024401 00 3b");
  }

  /** One empty page, and a stream that nothing uses. */
  private void writePdf() {
    String filler = new String(filler(upload.length - 440), ISO_8859_1);
    List<String> objects =
        List.of(
            "<</Type/Catalog/Pages 2 0 R>>",
            "<</Type/Pages/Kids[3 0 R]/Count 1>>",
            "<</Type/Page/Parent 2 0 R/MediaBox[0 0 595 842]/Resources<<>>>>",
            "<</Length " + filler.length() + ">>\nstream\n" + filler + "\nendstream");
    StringBuilder pdf = new StringBuilder("%PDF-1.4\n");
    StringBuilder table = new StringBuilder("xref\n0 5\n0000000000 65535 f \n");
    for (int i = 0; i < objects.size(); i++) {
      table.append(String.format(Locale.ROOT, "%010d 00000 n ", pdf.length())).append('\n');
      pdf.append(i + 1).append(" 0 obj\n").append(objects.get(i)).append("\nendobj\n");
    }
    String end = "trailer\n<</Size 5/Root 1 0 R>>\nstartxref\n" + pdf.length() + "\n%%EOF\n";
    out.writeBytes(pdf.append(table).append(end).toString().getBytes(ISO_8859_1));
  }

  private void writeHex(String digits) {
    out.writeBytes(HexFormat.of().parseHex(digits.replace(" ", "")));
  }
}
