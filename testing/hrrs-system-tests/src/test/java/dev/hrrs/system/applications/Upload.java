package dev.hrrs.system.applications;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;
import java.util.Random;

/** A binary file to upload, whose bytes follow from its name. */
record Upload(String name) {
  private static final long PNG_SIGNATURE = 0x89504e470d0a1a0aL;

  Path writeTo(Path directory) throws IOException {
    return Files.write(directory.resolve(name), content());
  }

  /** Its name and content, as the columns of a row. */
  String description() {
    return name + " | " + describe(content());
  }

  /** Stands for the bytes in a row, so that a failed comparison stays readable. */
  static String describe(byte[] content) {
    try {
      byte[] digest = MessageDigest.getInstance("SHA-256").digest(content);
      return "(%d bytes, %s)".formatted(content.length, HexFormat.of().formatHex(digest, 0, 8));
    } catch (NoSuchAlgorithmException impossible) {
      throw new AssertionError(impossible);
    }
  }

  static String withoutDigest(String row) {
    return row.replaceAll(" bytes, \\w+\\)", " bytes)");
  }

  private byte[] content() {
    byte[] content = new byte[20_000];
    new Random(name.hashCode()).nextBytes(content);
    ByteBuffer.wrap(content).putLong(PNG_SIGNATURE);
    return content;
  }
}
