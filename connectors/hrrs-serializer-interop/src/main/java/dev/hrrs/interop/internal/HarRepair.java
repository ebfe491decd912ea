package dev.hrrs.interop.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import dev.hrrs.api.RecordFormat;
import dev.hrrs.api.spi.Text;
import dev.hrrs.content.spi.json.Json;
import dev.hrrs.records.spi.BlockInputStream;
import dev.hrrs.records.spi.DocumentFormat;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.StringWriter;
import java.nio.ByteBuffer;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.zip.ZipException;

/** Makes one document, with its entries last, of a HAR file that is torn or laid out otherwise. */
final class HarRepair {

  /** What a pass over a file does with the members of {@code log} and with the entries. */
  private interface Visitor {

    @SuppressWarnings("UnusedVariable") // The pass that rewrites uses the name.
    default void member(String name, JsonParser parser) throws IOException {
      parser.skipChildren();
    }

    default void entry(JsonParser parser) throws IOException {
      parser.skipChildren();
    }
  }

  private int documents;
  private long entries;
  private boolean entriesAreLast;
  private boolean insideEntry;
  private boolean torn;
  private boolean tornCompression;
  private boolean endsWithComma;

  private HarRepair() {}

  static DocumentFormat.Condition examine(InputStream in) throws IOException {
    HarRepair pass = new HarRepair();
    pass.walk(in, new Visitor() {});
    return new DocumentFormat.Condition(
        pass.documents == 1 && pass.entriesAreLast && !pass.torn && !pass.endsWithComma,
        pass.entries > 0,
        pass.insideEntry,
        pass.tornCompression);
  }

  /** Writes all but the closing. Of several documents, the pages are joined as the entries are. */
  static void rewrite(RecordFormat.Opener file, OutputStream out) throws IOException {
    Map<String, String> members = new LinkedHashMap<>();
    new HarRepair()
        .walk(
            file.open(),
            new Visitor() {
              @Override
              public void member(String name, JsonParser parser) throws IOException {
                members.merge(
                    name,
                    new String(copy(parser), UTF_8),
                    (first, later) -> name.equals("pages") ? joinArrays(first, later) : first);
              }
            });
    members.putIfAbsent("version", "\"1.2\"");
    members.putIfAbsent("creator", HarWriter.CREATOR);
    StringBuilder opening = new StringBuilder("{\"log\":{");
    members.forEach(
        (name, value) -> opening.append(Json.value(name)).append(':').append(value).append(','));
    out.write((opening + "\"entries\":[").getBytes(UTF_8));
    HarRepair pass = new HarRepair();
    pass.walk(
        file.open(),
        new Visitor() {
          @Override
          public void entry(JsonParser parser) throws IOException {
            byte[] entry = copy(parser);
            out.write((pass.entries > 0 ? ",\n" : "\n").getBytes(UTF_8));
            out.write(entry);
          }
        });
  }

  private static String joinArrays(String first, String later) {
    return !later.startsWith("[{")
        ? first
        : !first.startsWith("[{")
            ? later
            : first.substring(0, first.length() - 1) + "," + later.substring(1);
  }

  /** A value is gathered first, since it may turn out to be torn. */
  private static byte[] copy(JsonParser parser) throws IOException {
    StringWriter text = new StringWriter();
    try (JsonGenerator json = Json.FACTORY.createGenerator(text)) {
      int depth = 0;
      do {
        JsonToken token = parser.currentToken();
        json.copyCurrentEventExact(parser);
        depth += token.isStructStart() ? 1 : token.isStructEnd() ? -1 : 0;
      } while (depth > 0 && parser.nextToken() != null);
    }
    return text.toString().getBytes(UTF_8);
  }

  private void walk(InputStream in, Visitor visitor) throws IOException {
    try (TornEnd bytes = new TornEnd(in);
        JsonParser parser = HarReader.parser(bytes, Integer.MAX_VALUE)) {
      try {
        while (parser.nextToken() != null) {
          documents++;
          walkDocument(parser, visitor);
        }
      } catch (JsonProcessingException invalid) {
        if (!bytes.ended) {
          throw new IOException(
              "the JSON is invalid at line "
                  + parser.currentLocation().getLineNr()
                  + ", so nothing can be added; move the file away",
              invalid);
        }
        torn = true;
      }
      tornCompression = bytes.damaged;
      // The parser forgives a comma after the last entry, but not a second one behind it.
      endsWithComma = bytes.lastFour == ByteBuffer.wrap(",]}}".getBytes(UTF_8)).getInt();
    }
  }

  private void walkDocument(JsonParser parser, Visitor visitor) throws IOException {
    expect(parser.currentToken() == JsonToken.START_OBJECT);
    while (parser.nextToken() == JsonToken.FIELD_NAME) {
      expect(parser.currentName().equals("log") && parser.nextToken() == JsonToken.START_OBJECT);
      while (parser.nextToken() == JsonToken.FIELD_NAME) {
        String name = parser.currentName();
        entriesAreLast = parser.nextToken() == JsonToken.START_ARRAY && name.equals("entries");
        if (entriesAreLast) {
          walkEntries(parser, visitor);
        } else if (!name.equals("entries")) {
          visitor.member(name, parser);
        } else {
          expect(parser.currentToken() == JsonToken.VALUE_NULL);
        }
      }
    }
  }

  private void walkEntries(JsonParser parser, Visitor visitor) throws IOException {
    while (parser.nextToken() != JsonToken.END_ARRAY) {
      insideEntry = true;
      visitor.entry(parser);
      insideEntry = false;
      entries++;
    }
  }

  private static void expect(boolean isHar) throws IOException {
    if (!isHar) {
      throw new IOException(
          "the file holds JSON beside a HAR's log, so nothing can be added; move it away");
    }
  }

  /** Tells whether the parser came to the end, which zeros or torn compression may mark. */
  private static final class TornEnd extends BlockInputStream {

    private final InputStream in;
    boolean ended;
    boolean damaged;

    /** The last bytes that were not white space. */
    int lastFour;

    TornEnd(InputStream in) {
      this.in = in;
    }

    @Override
    public int read(byte[] target, int offset, int length) throws IOException {
      int count;
      try {
        count = in.read(target, offset, length);
      } catch (ZipException damage) {
        if (in.read() >= 0) {
          throw new IOException(
              Text.cause(damage) + ", so nothing can be added; move the file away", damage);
        }
        count = -1;
        damaged = true;
      }
      for (int i = offset; i < offset + count; i++) {
        target[i] = target[i] == 0 ? (byte) ' ' : target[i];
        lastFour = target[i] > ' ' ? (lastFour << 8) | target[i] : lastFour;
      }
      ended = count < 0;
      return count;
    }

    @Override
    public void close() throws IOException {
      in.close();
    }
  }
}
