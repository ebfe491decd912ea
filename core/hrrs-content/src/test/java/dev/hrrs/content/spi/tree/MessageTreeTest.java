package dev.hrrs.content.spi.tree;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.hrrs.api.Headers;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.Payload;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MessageTreeTest {
  private static final List<String> TYPES =
      List.of(
          "application/json",
          "text/html",
          "application/xml",
          "application/x-www-form-urlencoded",
          "multipart/form-data; boundary=b",
          "text/plain",
          "text/event-stream",
          "text/javascript");

  private static HttpRequestRecord request(
      String uri, String type, String body, String... headers) {
    return HttpRequestRecord.builder()
        .id("1")
        .timestamp(Instant.EPOCH)
        .method("POST")
        .uri(uri)
        .headers(Headers.of(headers).plus("Content-Type", type))
        .payload(Payload.of(body))
        .build();
  }

  private static HttpRequestRecord replacing(HttpRequestRecord request, String old, String text) {
    MessageTree tree = MessageTree.of(request);
    return tree.rewrite(
        request,
        tree.nodes().stream()
            .filter(node -> node.text().equals(old))
            .collect(Collectors.toMap(node -> node, node -> text)));
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = " => ",
      quoteCharacter = '~',
      textBlock =
          """
          application/json => {"a":[{"id":7}]} => VALUE id=7
          application/json => {"a":"{\\"next\\":\\"/orders/7.json\\"}"} => SEGMENT orders=7
          application/json => {"orders":{"7":{"n":1}}} => KEY orders=7
          application/json => {"query":"mutation { deleteNote(id: 7) { ok } }"} => VALUE id=7
          application/json => {"html":"<a data-id='7'>x</a>"} => ATTRIBUTE data-id=7
          text/html => <form action="/a?b=1&amp;tab=7"> => PARAMETER tab=7
          text/html => <select name=author><option value=7>Ann => CHOICE author=7
          text/html => <INPUT TYPE=hidden NAME=v VALUE=7> => HIDDEN v=7
          text/html => <script>if (a < b) { window.x = '7'; }</script> => VALUE x=7
          text/html => <script>store.setItem("key", "7")</script> => VALUE key=7
          text/html => <button onclick="removeRow(7)"> => VALUE removeRow=7
          text/html => <div id="comment-7"> => WORD comment-=7
          text/xml => <s:a><s:orderId>7</s:orderId></s:a> => TEXT orderId=7
          text/xml => <u><![CDATA[<input type="hidden" name="v" value="7">]]></u> => HIDDEN v=7
          text/plain => 3|panel|p|a|b|1|hiddenField|STATE|7| => CELL STATE=7
          text/plain => ok|ticket|7 => CELL ticket=7
          text/csv => name,id¶"Ann, B",7¶ => CELL id=7
          text/event-stream => : hi¶¶event: made¶data: {"id":¶data: 7}¶¶ => VALUE id=7
          application/x-www-form-urlencoded => ids=3%2C7 => CELL ids=7
          application/x-www-form-urlencoded => back=%2Fa%3Fpost%3D7 => PARAMETER post=7
          """)
  void aValueIsFoundAndReplacedThroughEveryLayer(String type, String written, String found) {
    String body = written.replace('¶', '\n');
    HttpRequestRecord request = request("/", type, body);
    assertThat(MessageTree.of(request).nodes()).map(ContentNode::toString).contains(found);
    assertThat(replacing(request, "7", "19").payload().text()).isEqualTo(body.replace("7", "19"));
  }

  @Test
  void aNewTextIsSpeltAsEachLayerNeeds() {
    HttpRequestRecord changed =
        replacing(
            request(
                "/a/old?b=old",
                "application/json",
                "{\"u\":\"/x?y=old\",\"s\":\"old\"}",
                "Cookie",
                "c=\"old\"; d=1",
                "Content-Length",
                "27"),
            "old",
            "\"é&/");
    assertThat(changed.uri()).isEqualTo("/a/%22%C3%A9%26%2F?b=%22%C3%A9%26%2F");
    assertThat(changed.payload().text())
        .isEqualTo("{\"u\":\"/x?y=%22%C3%A9%26%2F\",\"s\":\"\\\"é&/\"}");
    assertThat(changed.headers().contentLength()).isEqualTo(changed.payload().size());
    assertThat(
            replacing(request("/", "application/json", "{\"pin\":12}"), "12", "a").payload().text())
        .isEqualTo("{\"pin\":\"a\"}");
  }

  @Test
  void anUploadKeepsItsBytesBesideAChangedField() {
    Function<String, Payload> body =
        name ->
            Payload.of(
                ("--b\r\nContent-Disposition: form-data; name=\"n\"\r\n\r\n"
                        + new String(name.getBytes(UTF_8), ISO_8859_1)
                        + "\r\n"
                        + "--b\r\n"
                        + "Content-Disposition: form-data; name=\"f\"; filename=\"f\"\r\n\r\n"
                        + "\377\0é\r\n"
                        + "--b--\r\n")
                    .getBytes(ISO_8859_1));
    HttpRequestRecord request =
        request("/", "multipart/form-data; boundary=b", "").toBuilder()
            .payload(body.apply("é"))
            .build();
    assertThat(replacing(request, "é", "李").payload()).isEqualTo(body.apply("李"));
  }

  @Test
  void whatCannotBeReadIsSaid() {
    assertThat(MessageTree.of(request("/", "text/html", "x", "Content-Encoding", "lzma")).unread())
        .isEqualTo("unknown coding");
    assertThat(MessageTree.of(request("/", "application/json", "[".repeat(100_000) + "7")).nodes())
        .map(ContentNode::text)
        .contains("7");
  }

  @Provide
  Arbitrary<String> fragments() {
    return Arbitraries.of(
            "<",
            ">",
            "</",
            "a",
            "li",
            "script",
            "<a href=",
            "\"",
            "'",
            "\\",
            "{",
            "}",
            "[",
            "]",
            "(",
            ":",
            ",",
            "=",
            "&",
            "%",
            "/",
            "?",
            "#",
            ";",
            "|",
            "7",
            "\n",
            "\r\n",
            "--b",
            "data:",
            " ",
            "<![CDATA[",
            "name=",
            "é",
            "9f2c41d07be3")
        .list()
        .ofMaxSize(40)
        .map(parts -> String.join("", parts));
  }

  @Test
  void anEventKeepsHowItsDataLinesWereSpelt() {
    anyTextIsReadAndWrittenBackAsItWas("data:a\r\ndata:b\n\n");
  }

  @Property(tries = 3000, seed = "-8780786318959165588")
  void anyTextIsReadAndWrittenBackAsItWas(@ForAll("fragments") String text) {
    for (String type : TYPES) {
      HttpRequestRecord request =
          request("/" + text, type, text, "Cookie", text, "Set-Cookie", text, "Link", text);
      MessageTree tree = MessageTree.of(request);
      Map<ContentNode, String> leaves =
          tree.nodes().stream()
              .filter(node -> node.hasText() && node.end() == node.index() + 1)
              .collect(Collectors.toMap(node -> node, ContentNode::text));
      assertThat(tree.rewrite(request, leaves)).isEqualTo(request);
    }
  }
}
