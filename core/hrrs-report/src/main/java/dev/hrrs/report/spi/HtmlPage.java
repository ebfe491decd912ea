package dev.hrrs.report.spi;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.hrrs.api.spi.Text;
import dev.hrrs.streams.spi.Units;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.time.Duration;
import java.util.Base64;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** One HTML file that needs no network. Every text that it is given stays text. */
public final class HtmlPage {
  private static final String STYLE = resource("page.css");
  private static final String SCRIPT = resource("page.js");

  /** The colour of a verdict. */
  public enum Tone {
    GOOD,
    MIXED,
    BAD
  }

  /** A table's cell, which sorts by its number if it has one. */
  public record Cell(String text, double number, String anchor) {
    public Cell(String text, double number) {
      this(text, number, "");
    }

    /** {@code anchor} is the id of a section of the page. */
    public static Cell linkTo(String anchor, String text) {
      return new Cell(text, Double.NaN, anchor);
    }

    public static Cell of(String text) {
      return new Cell(text, Double.NaN);
    }

    public static Cell of(long count) {
      return new Cell(Long.toString(count), (double) count);
    }

    public static Cell of(@Nullable Duration time) {
      return time == null
          ? new Cell("", -1)
          : new Cell(Units.format(time), (double) time.toNanos());
    }
  }

  private final StringBuilder out = new StringBuilder();

  public HtmlPage(String title) {
    out.append(
            "<!DOCTYPE html>\n"
                + "<html lang=\"en\"><head><meta charset=\"utf-8\"><meta name=\"viewport\""
                + " content=\"width=device-width,initial-scale=1\">\n")
        .append(
            "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src ")
        .append(hash(STYLE))
        .append("; script-src ")
        .append(hash(SCRIPT))
        .append("\">\n");
    element("title", "", title);
    out.append("<style>").append(STYLE).append("</style></head><body>\n");
  }

  public HtmlPage open(String tag, String cssClass) {
    out.append('<')
        .append(tag)
        .append(cssClass.isEmpty() ? "" : " class=\"" + cssClass + "\"")
        .append('>');
    return this;
  }

  /** Opens a section that a cell can link to. */
  public HtmlPage section(String cssClass, String anchor) {
    out.append("<section class=\"")
        .append(cssClass)
        .append("\" id=\"")
        .append(anchor)
        .append("\">");
    return this;
  }

  /** An element inside text, with no line break after it. */
  public HtmlPage inline(String tag, String text) {
    open(tag, "").text(text).out.append("</").append(tag).append('>');
    return this;
  }

  public HtmlPage close(String tag) {
    out.append("</").append(tag).append(">\n");
    return this;
  }

  public HtmlPage text(String text) {
    Markup.escape(text, out);
    return this;
  }

  public HtmlPage element(String tag, String cssClass, String text) {
    return open(tag, cssClass).text(text).close(tag);
  }

  public HtmlPage verdict(Tone tone, String headline, List<String> details) {
    open("header", tone.name().toLowerCase(Locale.ROOT)).element("h1", "", headline);
    details.forEach(detail -> element("p", "", detail));
    return close("header");
  }

  public HtmlPage figures(Map<String, String> valuesByName) {
    open("dl", "figures");
    valuesByName.forEach(
        (name, value) ->
            open("div", "").element("dt", "", name).element("dd", "", value).close("div"));
    return close("dl");
  }

  public HtmlPage chart(String title, String caption, LineChart chart) {
    open("figure", "").element("h2", "", title);
    chart.draw(title, out);
    return element("figcaption", "", caption).close("figure");
  }

  /** A click on a heading sorts by it. */
  public HtmlPage table(List<String> headings, List<List<Cell>> rows) {
    open("div", "scroll").open("table", "").open("thead", "").open("tr", "");
    for (int column = 0; column < headings.size(); column++) {
      open("th", rows.isEmpty() || Double.isNaN(rows.get(0).get(column).number()) ? "" : "number")
          .element("button", "", headings.get(column))
          .close("th");
    }
    close("tr").close("thead").open("tbody", "");
    for (List<Cell> row : rows) {
      open("tr", "");
      for (Cell cell : row) {
        out.append(
            Double.isNaN(cell.number())
                ? "<td>"
                : "<td class=\"number\" data-value=\"" + cell.number() + "\">");
        out.append(cell.anchor().isEmpty() ? "" : "<a href=\"#" + cell.anchor() + "\">");
        text(Text.printable(cell.text())).out.append(cell.anchor().isEmpty() ? "" : "</a>");
        close("td");
      }
      close("tr");
    }
    return close("tbody").close("table").close("div");
  }

  public String finish() {
    return out + "<script>" + SCRIPT + "</script></body></html>\n";
  }

  private static String hash(String inline) {
    try {
      return "'sha256-"
          + Base64.getEncoder()
              .encodeToString(MessageDigest.getInstance("SHA-256").digest(inline.getBytes(UTF_8)))
          + "'";
    } catch (NoSuchAlgorithmException impossible) {
      throw new IllegalStateException(impossible);
    }
  }

  /** A browser hashes the text with its line ends made plain. */
  private static String resource(String name) {
    try (InputStream in = requireNonNull(HtmlPage.class.getResourceAsStream(name), name)) {
      return new String(in.readAllBytes(), UTF_8).replace("\r\n", "\n");
    } catch (IOException unreadable) {
      throw new UncheckedIOException(unreadable);
    }
  }
}
