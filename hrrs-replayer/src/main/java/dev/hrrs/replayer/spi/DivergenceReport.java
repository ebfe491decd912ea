package dev.hrrs.replayer.spi;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.hrrs.api.spi.Text;
import dev.hrrs.content.spi.json.JsonObject;
import dev.hrrs.replayer.Divergence;
import dev.hrrs.report.spi.HtmlPage;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Tells where sessions left the recording, in each kind of report. */
public final class DivergenceReport {
  public static final String HEADING = "Where it broke";

  private static final String FIELD = "divergences";

  private DivergenceReport() {}

  public static String headline(Divergence divergence) {
    return divergence.request()
        + (divergence.recorded().isEmpty() ? ":" : ": recorded " + divergence.recorded() + ",")
        + (divergence.live().isEmpty() ? "" : " live " + divergence.live());
  }

  public static Map<String, String> details(Divergence divergence) {
    Map<String, String> details = new LinkedHashMap<>();
    details.put("answer", divergence.liveAnswer());
    details.put("missing", divergence.missingValue());
    details.put("likely", divergence.likelyFix());
    details.put("record", divergence.firstRecord());
    details.values().removeIf(String::isEmpty);
    return details;
  }

  public static void addTo(HtmlPage page, List<Divergence> divergences) {
    if (divergences.isEmpty()) {
      return;
    }
    page.element("h2", "", HEADING);
    for (Divergence divergence : divergences) {
      page.open("section", "divergence")
          .element("h3", "", Text.printable(headline(divergence)))
          .open("dl", "facts")
          .element("dt", "", "sessions")
          .element("dd", "", Long.toString(divergence.count()));
      details(divergence)
          .forEach(
              (name, text) -> page.element("dt", "", name).element("dd", "", Text.printable(text)));
      page.close("dl").close("section");
    }
  }

  public static void write(List<Divergence> divergences, JsonGenerator json) throws IOException {
    json.writeArrayFieldStart(FIELD);
    for (Divergence divergence : divergences) {
      json.writeStartObject();
      json.writeNumberField("count", divergence.count());
      json.writeStringField("request", divergence.request());
      json.writeStringField("firstRecord", divergence.firstRecord());
      json.writeStringField("recorded", divergence.recorded());
      json.writeStringField("live", divergence.live());
      json.writeStringField("liveAnswer", divergence.liveAnswer());
      json.writeStringField("missingValue", divergence.missingValue());
      json.writeStringField("likelyFix", divergence.likelyFix());
      json.writeEndObject();
    }
    json.writeEndArray();
  }

  public static List<Divergence> read(JsonObject facts) {
    List<Divergence> divergences = new ArrayList<>();
    for (Object item : facts.list(FIELD)) {
      if (item instanceof JsonObject each) {
        divergences.add(
            new Divergence(
                each.number("count", 0),
                each.text("request", ""),
                each.text("firstRecord", ""),
                each.text("recorded", ""),
                each.text("live", ""),
                each.text("liveAnswer", ""),
                each.text("missingValue", ""),
                each.text("likelyFix", "")));
      }
    }
    return divergences;
  }
}
