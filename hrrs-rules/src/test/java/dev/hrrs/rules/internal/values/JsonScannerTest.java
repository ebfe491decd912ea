package dev.hrrs.rules.internal.values;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import dev.hrrs.rules.internal.json.Json;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

class JsonScannerTest {
  private static final List<String> DOCUMENTS =
      List.of(
          "{\"a\":[1,-0.5e+3,true,null,{}],\"b\\n\":\"\\u00e9\\\"\", \"c\" : [[],false]}",
          "[{\"\":10}]\n{\"x\":\"y\"}");
  private static final String EDITS = "{}[],:\"\\ 01-.eut\n\0";

  /** The keys, strings and numbers; null if it is not JSON. */
  private static List<String> byJackson(String text) {
    List<String> values = new ArrayList<>();
    try (JsonParser parser = Json.FACTORY.createParser(text)) {
      for (JsonToken token = parser.nextToken(); token != null; token = parser.nextToken()) {
        if (token == JsonToken.FIELD_NAME || token == JsonToken.VALUE_STRING || token.isNumeric()) {
          values.add(parser.getText());
        }
      }
      return values;
    } catch (IOException invalid) {
      return null;
    }
  }

  private static List<String> byScanner(String text) {
    List<String> values = new ArrayList<>();
    JsonScanner json = new JsonScanner(text, 0);
    for (JsonScanner.Token token = json.next();
        token != JsonScanner.Token.END;
        token = json.next()) {
      switch (token) {
        case INVALID -> {
          return null;
        }
        case KEY, STRING, NUMBER -> values.add(json.value());
        default -> {}
      }
    }
    return values;
  }

  @Test
  void itAgreesWithJacksonOnDamagedDocuments() {
    Random random = new Random(1);
    for (int round = 0; round < 100_000; round++) {
      StringBuilder text = new StringBuilder(DOCUMENTS.get(round % 2));
      for (int edits = random.nextInt(3); edits > 0; edits--) {
        int at = random.nextInt(text.length());
        text.replace(
            at,
            at + random.nextInt(2),
            random.nextBoolean()
                ? ""
                : String.valueOf(EDITS.charAt(random.nextInt(EDITS.length()))));
      }
      assertThat(byScanner(text.toString()))
          .as(text::toString)
          .isEqualTo(byJackson(text.toString()));
    }
  }
}
