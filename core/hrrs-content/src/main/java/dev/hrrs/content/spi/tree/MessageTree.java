package dev.hrrs.content.spi.tree;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.hrrs.api.Header;
import dev.hrrs.api.Headers;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.Payload;
import dev.hrrs.api.RecordedResponse;
import dev.hrrs.content.spi.coding.BodyKind;
import dev.hrrs.content.spi.coding.BodyText;
import dev.hrrs.content.spi.coding.ContentCodings;
import dev.hrrs.content.spi.coding.OpaqueBodyException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A request or a response, read through all its layers. Reading never fails. */
public final class MessageTree {
  private static final long MAX_BODY_BYTES = 64 << 20;

  private final Headers headers;
  private final TreeBuilder builder;
  private @Nullable BodyText body;
  private boolean bodyIsWhole = true;

  private MessageTree(String text, TreeBuilder.Layer layer) {
    headers = Headers.EMPTY;
    builder = new TreeBuilder(true);
    builder.addRoot(ContentNode.Kind.BODY, "", text, layer);
  }

  private MessageTree(@Nullable String target, Headers headers, Payload payload) {
    this.headers = headers;
    this.builder = new TreeBuilder(false);
    if (target != null) {
      builder.addRoot(ContentNode.Kind.TARGET, "", target, UrlReader::read);
    }
    for (Header header : headers) {
      String name = header.name().toLowerCase(Locale.ROOT);
      builder.addRoot(ContentNode.Kind.HEADER, name, header.value(), HeaderReader.of(name));
    }
    if (payload.size() > 0) {
      readBody(payload);
    }
  }

  public static MessageTree of(HttpRequestRecord request) {
    return new MessageTree(request.uri(), request.headers(), request.payload());
  }

  public static MessageTree of(RecordedResponse response) {
    return of(response.headers(), response.payload());
  }

  public static MessageTree of(Headers headers, Payload payload) {
    return new MessageTree(null, headers, payload);
  }

  /** The syntaxes that have an outline. */
  public enum Syntax {
    HTML,
    XML,
    FORM,
    EVENTS
  }

  /**
   * Reads only the outermost layer of a text, but all of it: also classes, styles and attributes
   * without a value, which hold nothing to correlate or redact. Its root is the first node.
   */
  public static MessageTree outline(Syntax syntax, String text) {
    return new MessageTree(
        text,
        switch (syntax) {
          case HTML -> MarkupReader::readHtml;
          case XML -> MarkupReader::readXml;
          case FORM -> UrlReader::readForm;
          case EVENTS -> EventReader::read;
        });
  }

  private void readBody(Payload payload) {
    String type = headers.first("Content-Type");
    BodyKind kind = BodyKind.of(type);
    if (kind == BodyKind.OPAQUE) {
      return;
    }
    byte[] plain;
    try {
      plain = ContentCodings.decode(headers, payload, MAX_BODY_BYTES);
    } catch (OpaqueBodyException unreadable) {
      builder.leftUnread(payload.isComplete() ? unreadable.reason() : "cut");
      bodyIsWhole = false;
      plain = ContentCodings.decodeStart(headers, payload, MAX_BODY_BYTES);
    }
    if (!payload.isComplete()) {
      builder.leftUnread("cut");
    }
    // The files among the parts must keep their bytes.
    BodyText text =
        kind == BodyKind.MULTIPART
            ? new BodyText(new String(plain, ISO_8859_1), ISO_8859_1, false)
            : BodyText.decode(plain, type);
    if (kind != BodyKind.TEXT || !text.isBinary()) {
      body = text;
      builder.addRoot(ContentNode.Kind.BODY, "", text.text(), ReaderSelection.ofBody(kind, type));
    }
  }

  /** All nodes, each before its descendants. */
  public List<ContentNode> nodes() {
    return builder.nodes();
  }

  public List<ContentNode> children(ContentNode parent) {
    return siblings(parent.index() + 1, parent.end());
  }

  /** The target, the headers and the body. */
  public List<ContentNode> roots() {
    return siblings(0, nodes().size());
  }

  private List<ContentNode> siblings(int from, int to) {
    List<ContentNode> children = new ArrayList<>();
    for (int i = from; i < to; i = nodes().get(i).end()) {
      children.add(nodes().get(i));
    }
    return children;
  }

  /** The body without its codings; empty if it has none that is text. */
  public String bodyText() {
    return body == null ? "" : body.text();
  }

  /** Why a part that may hold values could not be read, or null if there is no such part. */
  public @Nullable String unread() {
    return builder.unread();
  }

  /**
   * The request that this tree was read from, with new texts for some nodes. All else keeps its
   * bytes. A body that could not be decoded whole stays as it is.
   */
  public HttpRequestRecord rewrite(HttpRequestRecord request, Map<ContentNode, String> newTexts) {
    if (newTexts.isEmpty()) {
      return request;
    }
    TreeEditor editor = new TreeEditor(nodes(), newTexts);
    HttpRequestRecord.Builder changed = request.toBuilder();
    List<Header> fields = new ArrayList<>(headers.asList());
    Payload payload = request.payload();
    int field = 0;
    for (ContentNode root : roots()) {
      String text = editor.textOf(root);
      if (root.kind() == ContentNode.Kind.TARGET) {
        changed.uri(text);
      } else if (root.kind() == ContentNode.Kind.HEADER) {
        fields.set(field, new Header(fields.get(field).name(), text));
        field++;
      } else if (body != null && bodyIsWhole && !text.equals(root.text())) {
        payload =
            ContentCodings.encode(headers, body.encode(text))
                .withState(payload.state(), payload.missingBytes());
      }
    }
    if (payload.size() != request.payload().size()) {
      String length = Integer.toString(payload.size());
      fields.replaceAll(old -> old.is("Content-Length") ? new Header(old.name(), length) : old);
    }
    return changed.headers(Headers.of(fields)).payload(payload).build();
  }
}
