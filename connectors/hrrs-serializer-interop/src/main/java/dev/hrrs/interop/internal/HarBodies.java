package dev.hrrs.interop.internal;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNullElse;

import dev.hrrs.api.Headers;
import dev.hrrs.api.Payload;
import dev.hrrs.api.spi.HttpSyntax;
import dev.hrrs.content.spi.coding.BodyText;
import dev.hrrs.content.spi.json.JsonFields;
import dev.hrrs.content.spi.json.JsonObject;
import java.util.Base64;
import java.util.List;

/** The bodies of a HAR entry, marked where the exporter did not keep all of them. */
final class HarBodies {

  private static final int BYTE_ORDER_MARK = 3;

  private HarBodies() {}

  /** {@code size} is that of the body that was sent, or -1. */
  static Payload ofRequest(JsonObject postData, Headers headers, long size) {
    String type = requireNonNullElse(headers.first("Content-Type"), "");
    List<HarFields.Pair> params = HarFields.pairs(postData, "params");
    boolean rebuilt = text(postData).isEmpty() && !params.isEmpty();
    byte[] bytes =
        rebuilt
            ? BodyText.encodeAs(HarParams.toBody(params, type, size), type)
            : bytes(postData, type);
    if (rebuilt && HarParams.isJson(type) && size > 0 && size != bytes.length) {
      // An array of one item has become the item, and an empty one is gone.
      return Payload.adopt(bytes).withState(Payload.State.UNREAD, Math.max(0, size - bytes.length));
    }
    if (rebuilt && size <= 0 && params.stream().anyMatch(HarBodies::isFileWithoutContent)) {
      return Payload.adopt(bytes).withState(Payload.State.UNREAD, 0);
    }
    // Browsers leave the files out of an upload, and cut a long text. A small gap is an edit by
    // hand.
    boolean upload =
        HttpSyntax.boundary(type) != null && new String(bytes, ISO_8859_1).contains("filename=");
    return marked(postData, bytes, size, size > (upload ? bytes.length : 2L * bytes.length + 1024));
  }

  private static boolean isFileWithoutContent(HarFields.Pair param) {
    return !param.details().text("fileName", "").isEmpty() && param.text().isEmpty();
  }

  static Payload ofResponse(JsonObject content, Headers headers) {
    byte[] bytes = bytes(content, requireNonNullElse(headers.first("Content-Type"), ""));
    long size = HarFields.size(content, "size");
    // The size is that of the decoded body, which some proxies did not decode.
    boolean stillCoded = isGzip(Payload.adopt(bytes)) && headers.first("Content-Encoding") != null;
    return marked(content, bytes, size, !stillCoded && lacksBytes(content, bytes, size));
  }

  static boolean isGzip(Payload body) {
    return body.size() > 2 && body.asByteBuffer().getShort() == 0x1f8b;
  }

  /** Of a text, an exporter may drop the byte order mark, and the CR of each line. */
  private static boolean lacksBytes(JsonObject content, byte[] bytes, long size) {
    long missing = size - bytes.length;
    if (missing <= 0 || isBase64(content)) {
      return missing > 0;
    }
    String text = text(content);
    long returns = text.indexOf('\r') >= 0 ? 0 : text.chars().filter(c -> c == '\n').count();
    return missing != returns && missing != BYTE_ORDER_MARK && missing != returns + BYTE_ORDER_MARK;
  }

  private static Payload marked(JsonObject content, byte[] bytes, long size, boolean cut) {
    Payload body = Payload.adopt(bytes);
    if (content.has("_state") || size <= 0) {
      return JsonFields.withState(
          body, content.optionalText("_state"), content.number("_missingBytes", 0));
    }
    return bytes.length == 0
        ? body.withState(Payload.State.UNREAD, size)
        : cut ? body.withState(Payload.State.CUT, size - bytes.length) : body;
  }

  private static byte[] bytes(JsonObject content, String type) {
    return isBase64(content)
        ? Base64.getMimeDecoder().decode(text(content))
        : BodyText.encodeAs(text(content), type);
  }

  private static boolean isBase64(JsonObject content) {
    return content.text("encoding", content.text("_encoding", "")).equalsIgnoreCase("base64");
  }

  private static String text(JsonObject content) {
    return new HarFields.Pair("text", content.get("text"), content).text();
  }
}
