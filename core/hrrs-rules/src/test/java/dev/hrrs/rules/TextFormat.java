package dev.hrrs.rules;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import graphql.language.Field;
import graphql.language.OperationDefinition;
import graphql.language.StringValue;
import graphql.parser.Parser;
import java.io.IOException;
import java.io.StringReader;
import java.io.StringWriter;
import java.net.URI;
import java.net.URLDecoder;
import java.net.URLEncoder;
import java.util.Arrays;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.TreeMap;
import javax.xml.parsers.DocumentBuilderFactory;
import org.apache.commons.csv.CSVFormat;
import org.graalvm.polyglot.Context;
import org.jsoup.Jsoup;
import org.jspecify.annotations.Nullable;
import org.snakeyaml.engine.v2.api.Dump;
import org.snakeyaml.engine.v2.api.DumpSettings;
import org.snakeyaml.engine.v2.api.Load;
import org.snakeyaml.engine.v2.api.LoadSettings;
import org.snakeyaml.engine.v2.common.FlowStyle;
import org.xml.sax.InputSource;

/**
 * Formats and encodings that hold a named value. Each is read back by a parser that is not ours.
 */
enum TextFormat {
  JSON(
      "application/json",
      (name, value) -> "{\"id\":7,\"" + name + "\":" + quoted(value) + ",\"last\":true}",
      TextFormat::readJson),
  JSON_PAIR(
      "application/json",
      (name, value) -> "[{\"name\":\"" + name + "\",\"value\":" + quoted(value) + "}]",
      (name, text) -> readJson("value", text)),
  JSONP(
      "application/json",
      (name, value) -> "cb({\"" + name + "\":" + quoted(value) + "});",
      (name, text) -> evaluate("var cb = o => o." + name + ";" + text)),
  GUARDED_JSON(
      "application/json",
      (name, value) -> ")]}',\n{\"" + name + "\":" + quoted(value) + "}",
      (name, text) -> readJson(name, text.substring(6))),
  FORM(
      "application/x-www-form-urlencoded",
      (name, value) -> "id=7&" + name + "=" + URLEncoder.encode(value, UTF_8) + "&last=1",
      TextFormat::readForm),
  URL(
      "text/plain",
      (name, value) -> "https://shop.test/a?id=7&" + name + "=" + URLEncoder.encode(value, UTF_8),
      (name, text) -> readForm(name, URI.create(text).getRawQuery())),
  XML(
      "application/xml",
      (name, value) -> "<r id=\"7\"><" + name + ">" + escaped(value) + "</" + name + "></r>",
      TextFormat::readXml),
  CDATA(
      "application/xml",
      (name, value) ->
          "<?xml version=\"1.0\"?><r><"
              + name
              + "><![CDATA["
              + value.replace("]]>", "]]]]><![CDATA[>")
              + "]]></"
              + name
              + "></r>",
      TextFormat::readXml),
  HTML(
      "text/html",
      (name, value) ->
          "<form><p>Hello<input type=\"hidden\" name=\""
              + name
              + "\" value=\""
              + escaped(value)
              + "\"></form>",
      (name, text) -> Jsoup.parse(text).expectFirst("form input[name=" + name + "]").attr("value")),
  INLINE_SCRIPT(
      "text/html",
      (name, value) ->
          "<script>var q = /[\"']/g, "
              + name
              + " = "
              + quoted(value).replace("</", "<\\/")
              + "; q.test(`${q}`)</script>",
      (name, text) -> evaluate(Jsoup.parse(text).expectFirst("script").data() + ";" + name)),
  GRAPHQL(
      "application/graphql",
      (name, value) ->
          "mutation M($token: String!) { send("
              + name
              + ": "
              + quoted(value)
              + ", sortKey: PRICE, token: $token) { id } }",
      (name, text) -> {
        OperationDefinition operation =
            (OperationDefinition) Parser.parse(text).getDefinitions().get(0);
        Field field = (Field) operation.getSelectionSet().getSelections().get(0);
        assertThat(text).contains("$token: String!", "sortKey: PRICE, token: $token");
        return ((StringValue) field.getArguments().get(0).getValue()).getValue();
      }),
  YAML(
      "application/yaml",
      (name, value) ->
          new Dump(DumpSettings.builder().setDefaultFlowStyle(FlowStyle.BLOCK).build())
              .dumpToString(new TreeMap<>(Map.of("id", 7, name, value, "zone", "west"))),
      (name, text) -> {
        Map<?, ?> read = (Map<?, ?>) new Load(LoadSettings.builder().build()).loadFromString(text);
        assertThat(read.get("zone")).isEqualTo("west");
        return String.valueOf(read.get(name));
      }),
  PROPERTIES(
      "text/plain",
      (name, value) -> {
        Properties properties = new Properties();
        properties.put(name, value);
        StringWriter out = new StringWriter();
        properties.store(out, null);
        return "id=7\n" + out.toString().replaceFirst("#.*\n", "") + "zone=west\n";
      },
      (name, text) -> {
        Properties properties = new Properties();
        properties.load(new StringReader(text));
        assertThat(properties.get("zone")).isEqualTo("west");
        return properties.getProperty(name);
      }),
  CSV(
      "text/csv",
      (name, value) ->
          "id," + name + ",zone\r\n" + CSVFormat.RFC4180.format(7, value, "west") + "\r\n",
      (name, text) -> {
        List<String> row =
            CSVFormat.RFC4180.parse(new StringReader(text)).getRecords().get(1).toList();
        assertThat(row).hasSize(3).endsWith("west");
        return row.get(1);
      }),
  EVENTS(
      "text/event-stream",
      (name, value) -> "event: e\ndata: {\"" + name + "\":" + quoted(value) + "}\n\n",
      (name, text) -> readJson(name, text.substring(text.indexOf('{')))),
  BASE_64(
      null,
      (name, value) -> Base64.getEncoder().encodeToString(value.getBytes(UTF_8)),
      (name, text) -> new String(Base64.getDecoder().decode(text), UTF_8)),
  BASE_64_URL(
      null,
      (name, value) ->
          Base64.getUrlEncoder().withoutPadding().encodeToString(value.getBytes(UTF_8)),
      (name, text) -> new String(Base64.getUrlDecoder().decode(text), UTF_8)),
  HEX(
      null,
      (name, value) -> HexFormat.of().formatHex(value.getBytes(UTF_8)),
      (name, text) -> new String(HexFormat.of().parseHex(text), UTF_8)),
  PERCENT(
      null,
      (name, value) -> URLEncoder.encode(value, UTF_8).replace("+", "%20"),
      (name, text) -> URLDecoder.decode(text, UTF_8));

  private static final Context JAVASCRIPT =
      Context.newBuilder("js").option("engine.WarnInterpreterOnly", "false").build();

  /** From a name and a value to a text, or from a name and a text to the value. */
  interface Conversion {
    String apply(String name, String text) throws Exception;
  }

  /** Null for an encoding, which has no names. */
  final @Nullable String mediaType;

  @SuppressWarnings("ImmutableEnumChecker") // They have no state.
  final Conversion writer;

  @SuppressWarnings("ImmutableEnumChecker")
  final Conversion reader;

  TextFormat(@Nullable String mediaType, Conversion writer, Conversion reader) {
    this.mediaType = mediaType;
    this.writer = writer;
    this.reader = reader;
  }

  static synchronized String evaluate(String script) {
    return JAVASCRIPT.eval("js", script).toString();
  }

  private static String quoted(String value) {
    return '"'
        + new String(
            com.fasterxml.jackson.core.io.JsonStringEncoder.getInstance().quoteAsString(value))
        + '"';
  }

  private static String escaped(String value) {
    return value
        .replace("&", "&amp;")
        .replace("<", "&lt;")
        .replace(">", "&gt;")
        .replace("\"", "&quot;")
        .replace("\r", "&#13;");
  }

  private static String readJson(String name, String text) throws IOException {
    String value = "";
    try (JsonParser json = new JsonFactory().createParser(text)) {
      for (JsonToken token; (token = json.nextToken()) != null; ) {
        value =
            token == JsonToken.VALUE_STRING && name.equals(json.currentName())
                ? json.getText()
                : value;
      }
    }
    return value;
  }

  private static String readForm(String name, String text) {
    return Arrays.stream(text.split("&", -1))
        .filter(field -> field.startsWith(name + "="))
        .map(field -> URLDecoder.decode(field.substring(name.length() + 1), UTF_8))
        .findFirst()
        .orElseThrow();
  }

  private static String readXml(String name, String text) throws Exception {
    return DocumentBuilderFactory.newInstance()
        .newDocumentBuilder()
        .parse(new InputSource(new StringReader(text)))
        .getElementsByTagName(name)
        .item(0)
        .getTextContent();
  }
}
