package dev.hrrs.rules;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.hrrs.api.Payload;
import java.awt.image.BufferedImage;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import javax.imageio.ImageIO;
import org.apache.pdfbox.io.RandomAccessReadBuffer;
import org.apache.pdfbox.pdfparser.PDFParser;
import org.apache.pdfbox.pdmodel.PDDocument;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** An upload that cannot be read becomes a file that its type's own reader opens. */
class StandInTest {
  private final Rules rules = Samples.rules("redact credentials");

  private byte[] upload(String type, byte[] file) throws IOException {
    String head =
        "--b\r\nContent-Disposition: form-data; name=f; filename=\"a\"\r\nContent-Type: "
            + type
            + "\r\n\r\n";
    String body = head + new String(file, ISO_8859_1) + "\r\n--b--\r\n";
    byte[] sent =
        rules
            .redact(
                Samples.get("/", "Content-Type: multipart/form-data; boundary=b")
                    .payload(Payload.adopt(body.getBytes(ISO_8859_1)))
                    .build())
            .payload()
            .bytes();
    assertThat(new String(sent, ISO_8859_1))
        .startsWith(head)
        .endsWith("\r\n--b--\r\n")
        .doesNotContain("CANARY");
    return Arrays.copyOfRange(sent, head.length(), sent.length - 9);
  }

  private static byte[] picture(String format, int seed) throws IOException {
    BufferedImage image = new BufferedImage(403, 301, BufferedImage.TYPE_INT_RGB);
    image.setRGB(0, 0, 403, 301, new Random(seed).ints(403 * 301).toArray(), 0, 403);
    ByteArrayOutputStream file = new ByteArrayOutputStream();
    ImageIO.write(image, format, file);
    file.writeBytes("CANARY".getBytes(UTF_8));
    return file.toByteArray();
  }

  @ParameterizedTest
  @CsvSource({"png,403,301", "jpeg,403,301", "gif,1,1"})
  void aPictureKeepsItsTypeAndSizeWhateverItIsCalled(String format, int width, int height)
      throws IOException {
    byte[] file = picture(format, 1);

    byte[] standIn = upload("application/octet-stream", file);

    BufferedImage image = ImageIO.read(new ByteArrayInputStream(standIn));
    assertThat(List.of(image.getWidth(), image.getHeight())).containsExactly(width, height);
    assertThat(standIn)
        .startsWith(Arrays.copyOf(file, 3))
        .hasSizeBetween(file.length - 4, file.length + 4);
    assertThat(upload("image/" + format, file)).isEqualTo(standIn);
    assertThat(upload("image/" + format, picture(format, 2))).isNotEqualTo(standIn);
    assertThat(rules.redactionSummary().standIns()).isEqualTo(3);
  }

  @Test
  void aPdfIsOneThatAStrictParserOpens() throws IOException {
    byte[] standIn =
        upload("application/pdf", ("%PDF-1.7\n" + "CANARY".repeat(1000)).getBytes(UTF_8));

    try (PDDocument pdf = new PDFParser(new RandomAccessReadBuffer(standIn)).parse(false)) {
      assertThat(pdf.getNumberOfPages()).isOne();
    }
    assertThat(standIn).hasSizeBetween(5900, 6100);
  }

  @Test
  void anyOtherFileBecomesFillerAndTextIsRedacted() throws IOException {
    assertThat(upload("application/zip", "PK\3\4CANARY".getBytes(UTF_8))).hasSize(10);
    assertThat(
            new String(
                upload("application/octet-stream", "a=1\npassword=CANARY\n".getBytes(UTF_8)),
                UTF_8))
        .startsWith("a=1\npassword=r0");
  }
}
