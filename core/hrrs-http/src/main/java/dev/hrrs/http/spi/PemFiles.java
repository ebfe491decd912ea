package dev.hrrs.http.spi;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.hrrs.api.spi.Text;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyFactory;
import java.security.NoSuchAlgorithmException;
import java.security.PrivateKey;
import java.security.spec.InvalidKeySpecException;
import java.security.spec.PKCS8EncodedKeySpec;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads files of keys and certificates. */
public final class PemFiles {
  private static final Pattern PEM_KEY =
      Pattern.compile("-----BEGIN ([A-Z ]*)PRIVATE KEY-----([^-]*)-----END");

  /** The DER of a PKCS #8 key's version and its algorithm, RSA. */
  private static final String RSA_HEADER = "020100300d06092a864886f70d0101010500";

  private PemFiles() {}

  public static PrivateKey privateKey(Path file) throws IOException {
    String text = ascii(read(file));
    if (text.contains("BEGIN CERTIFICATE") && !text.contains("PRIVATE KEY")) {
      throw new IOException(file + ": holds a certificate and no private key; name the key's file");
    }
    Matcher pem = PEM_KEY.matcher(text);
    if (pem.find() && pem.group(1).matches("(RSA )?")) {
      byte[] der;
      try {
        der = Base64.getMimeDecoder().decode(pem.group(2));
      } catch (IllegalArgumentException damaged) {
        throw new IOException(file + ": the private key is damaged, and not valid Base64", damaged);
      }
      if (!pem.group(1).isEmpty()) {
        HexFormat hex = HexFormat.of();
        der =
            hex.parseHex(
                "3082"
                    + hex.toHexDigits((short) (der.length + 22))
                    + RSA_HEADER
                    + "0482"
                    + hex.toHexDigits((short) der.length)
                    + hex.formatHex(der));
      }
      for (String algorithm : List.of("RSA", "EC", "EdDSA")) {
        try {
          return KeyFactory.getInstance(algorithm).generatePrivate(new PKCS8EncodedKeySpec(der));
        } catch (InvalidKeySpecException | NoSuchAlgorithmException otherAlgorithm) {
          // The next one may fit.
        }
      }
    }
    throw new IOException(
        file
            + ": holds no unencrypted private key in PKCS #8 or PKCS #1; 'openssl pkcs8 -topk8"
            + " -nocrypt' converts one");
  }

  public static byte[] read(Path file) throws IOException {
    try (InputStream in = Files.newInputStream(file)) {
      return in.readNBytes(16 << 20);
    } catch (IOException unreadable) {
      throw new IOException(file + ": " + Text.cause(unreadable), unreadable);
    }
  }

  /** PEM is ASCII, so dropping zeros is enough to read it from UTF-16. */
  public static String ascii(byte[] bytes) {
    return new String(bytes, ISO_8859_1).replace("\0", "");
  }
}
