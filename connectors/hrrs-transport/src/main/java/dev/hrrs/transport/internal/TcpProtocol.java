package dev.hrrs.transport.internal;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.time.Duration;
import java.util.Arrays;
import java.util.UUID;

/**
 * The bytes of {@code tcp://}, as docs/formats.md gives them. Releases talk to each other, so none
 * may change.
 */
final class TcpProtocol {
  static final int VERSION = 1;
  static final int MAX_TOKEN_BYTES = 1024;

  /** The receiver repeats its acknowledgement this often, so that silence means that it is gone. */
  static final Duration HEARTBEAT = Duration.ofSeconds(1);

  static final int SILENCE_MILLIS = 15_000;

  private static final byte[] MAGIC = "HRRSTCP".getBytes(US_ASCII);

  /** The receiver's answer to a greeting. It is sent as its code. */
  enum Welcome {
    ACCEPTED(0, ""),
    WRONG_TOKEN(1, "the token is wrong or missing"),
    OTHER_VERSION(2, "the two ends speak different versions; upgrade the older one"),
    NOT_OURS(3, "the other end is not HRRS, or only one end uses TLS");

    final int code;
    final String problem;

    Welcome(int code, String problem) {
      this.code = code;
      this.problem = problem;
    }
  }

  /** An end that trying again will not help with. */
  static final class RefusedException extends IOException {
    final Welcome welcome;

    RefusedException(Welcome welcome) {
      super(welcome.problem);
      this.welcome = welcome;
    }
  }

  /** A sender's greeting. The first record that follows has the number {@code first}. */
  record Greeting(UUID sender, long first) {}

  private TcpProtocol() {}

  static void greet(DataOutputStream out, Greeting greeting, String token) throws IOException {
    byte[] secret = token.getBytes(UTF_8);
    out.write(MAGIC);
    out.writeByte(VERSION);
    out.writeLong(greeting.sender().getMostSignificantBits());
    out.writeLong(greeting.sender().getLeastSignificantBits());
    out.writeLong(greeting.first());
    out.writeShort(secret.length);
    out.write(secret);
    out.flush();
  }

  /** With an empty token, any is accepted. */
  static Greeting readGreeting(DataInputStream in, String token) throws IOException {
    expectMagic(in);
    if (in.readUnsignedByte() != VERSION) {
      throw new RefusedException(Welcome.OTHER_VERSION);
    }
    Greeting greeting = new Greeting(new UUID(in.readLong(), in.readLong()), in.readLong());
    if (greeting.first() < 1 || greeting.first() > Long.MAX_VALUE / 2) {
      throw new RefusedException(Welcome.NOT_OURS);
    }
    byte[] given = new byte[in.readUnsignedShort()];
    in.readFully(given);
    if (!token.isEmpty() && !MessageDigest.isEqual(given, token.getBytes(UTF_8))) {
      throw new RefusedException(Welcome.WRONG_TOKEN);
    }
    return greeting;
  }

  static ByteBuffer welcome(Welcome welcome) {
    return ByteBuffer.allocate(MAGIC.length + 1).put(MAGIC).put((byte) welcome.code).flip();
  }

  static void readWelcome(DataInputStream in) throws IOException {
    expectMagic(in);
    int code = in.readUnsignedByte();
    if (code != Welcome.ACCEPTED.code) {
      throw new RefusedException(
          Arrays.stream(Welcome.values())
              .filter(welcome -> welcome.code == code)
              .findFirst()
              .orElse(Welcome.OTHER_VERSION));
    }
  }

  private static void expectMagic(DataInputStream in) throws IOException {
    for (byte expected : MAGIC) {
      if (in.readByte() != expected) {
        throw new RefusedException(Welcome.NOT_OURS);
      }
    }
  }
}
