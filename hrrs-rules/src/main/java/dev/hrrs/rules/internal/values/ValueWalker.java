package dev.hrrs.rules.internal.values;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.hrrs.api.Header;
import dev.hrrs.api.Headers;
import dev.hrrs.api.Payload;
import dev.hrrs.content.spi.coding.BodyKind;
import dev.hrrs.content.spi.coding.BodyText;
import dev.hrrs.content.spi.coding.ContentCodings;
import dev.hrrs.content.spi.coding.OpaqueBodyException;
import dev.hrrs.rules.BodyLimits;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Shows an editor every value of a message. What the editor leaves alone keeps its bytes, and a
 * message with no change comes back as the same object. For one thread.
 */
public final class ValueWalker {
  /** Such as a URL in JSON in a form. Deeper than this, a value is only text. */
  private static final int MAX_ENCODINGS = 6;

  static final Spot NAME = new Spot(Spot.Place.NAME, "", null);
  private static final Pattern SCHEME =
      Pattern.compile("[A-Za-z]{1,20}(\\d?-[A-Za-z0-9-]{1,24}|\\d)? ");

  private final ValueEditor editor;
  private final BodyLimits limits;
  private int encodings;

  public ValueWalker(ValueEditor editor, BodyLimits limits) {
    this.editor = editor;
    this.limits = limits;
  }

  public String uri(String uri) {
    return UrlValues.url(this, uri, null);
  }

  public Headers headers(Headers headers) {
    List<Header> changed = null;
    for (int i = 0; i < headers.size(); i++) {
      Header header = headers.get(i);
      String value = header(header);
      if (!value.equals(header.value())) {
        changed = changed == null ? new ArrayList<>(headers.asList()) : changed;
        changed.set(i, new Header(header.name(), value));
      }
    }
    return changed == null ? headers : Headers.of(changed);
  }

  private String header(Header header) {
    Spot spot = new Spot(Spot.Place.HEADER, header.name(), null);
    String value = header.value();
    if (header.is("Cookie") || header.is("Set-Cookie")) {
      return Cookies.edit(this, header);
    }
    if (header.is("Authorization") || header.is("Proxy-Authorization")) {
      int credentials = value.indexOf(' ') + 1;
      credentials = SCHEME.matcher(value).region(0, credentials).matches() ? credentials : 0;
      return name(value.substring(0, credentials)) + leaf(spot, value.substring(credentials));
    }
    boolean url = header.is("Location") || header.is("Referer") || header.is("Content-Location");
    return url && !editor.takesWhole(spot, value)
        ? UrlValues.url(this, value, spot)
        : value(spot, value);
  }

  public Payload body(Headers headers, Payload payload) throws OpaqueBodyException {
    if (payload.size() == 0) {
      return payload;
    }
    String contentType = headers.first("Content-Type");
    if (BodyKind.of(contentType) == BodyKind.OPAQUE) {
      throw new OpaqueBodyException(OpaqueBodyException.UNKNOWN_TYPE);
    }
    byte[] plain = ContentCodings.decode(headers, payload, limits.maxDecodedBytes());
    byte[] edited = content(contentType, plain, null);
    return edited == plain
        ? payload
        : ContentCodings.encode(headers, edited).withState(payload.state(), payload.missingBytes());
  }

  /** Like {@link #body}, but a body that cannot be looked into stays as it is. */
  public Payload bodyIfReadable(Headers headers, Payload payload) {
    try {
      return body(headers, payload);
    } catch (OpaqueBodyException opaque) {
      return payload;
    }
  }

  /** Returns the same array if nothing changed. */
  byte[] content(@Nullable String contentType, byte[] bytes, @Nullable Spot parent)
      throws OpaqueBodyException {
    BodyKind kind = BodyKind.of(contentType);
    BodyText body =
        kind == BodyKind.MULTIPART
            ? new BodyText(new String(bytes, ISO_8859_1), ISO_8859_1, false)
            : BodyText.decode(bytes, contentType);
    String text = body.text();
    if (kind != BodyKind.JSON && kind != BodyKind.MULTIPART && body.isBinary()) {
      throw new OpaqueBodyException(OpaqueBodyException.UNKNOWN_TYPE);
    }
    // Clients send JSON under the type of a form, of text, or of nothing.
    boolean json =
        (kind == BodyKind.FORM || kind == BodyKind.TEXT) && JsonValues.startsLikeAnObject(text);
    String edited =
        switch (json ? BodyKind.JSON : kind) {
          case JSON -> JsonValues.edit(this, text, parent);
          case FORM -> UrlValues.pairs(this, text, Spot.Place.FORM, parent);
          case MULTIPART -> MultipartValues.edit(this, text, String.valueOf(contentType), parent);
          case HTML, XML -> MarkupValues.edit(this, text, kind == BodyKind.XML, parent);
          case TEXT -> value(new Spot(Spot.Place.TEXT, "", parent), text);
          case OPAQUE -> throw new OpaqueBodyException(OpaqueBodyException.UNKNOWN_TYPE);
        };
    edited = kind == BodyKind.MULTIPART ? edited : editor.editText(text, edited);
    return edited.equals(text) ? bytes : body.encode(edited);
  }

  /** Edits a value that may itself hold a URL, JSON or markup. */
  public String value(Spot spot, String value) {
    if (value.length() < 4 || encodings >= MAX_ENCODINGS || PlainText.isPlain(value)) {
      return leaf(spot, value);
    }
    if (value.startsWith("Bearer ") && value.length() > "Bearer ".length()) {
      return "Bearer " + editor.editBearer(spot, value.substring("Bearer ".length()));
    }
    BodyKind kind = enclosedKind(value);
    boolean escaped = kind == BodyKind.TEXT && UrlValues.hidesStructure(value);
    if ((kind == BodyKind.TEXT && !escaped && !value.contains("{\""))
        || editor.takesWhole(spot, value)) {
      return leaf(spot, value);
    }
    encodings++;
    try {
      if (escaped) {
        return UrlValues.hidden(this, value, spot);
      }
      return kind == BodyKind.TEXT
          ? JsonValues.editEmbedded(this, value, spot)
          : kind == BodyKind.JSON
              ? JsonValues.edit(this, value, spot)
              : kind == BodyKind.HTML
                  ? MarkupValues.edit(this, value, false, spot)
                  : UrlValues.url(this, value, spot);
    } catch (OpaqueBodyException onlyText) {
      return leaf(spot, value);
    } finally {
      encodings--;
    }
  }

  /** {@code FORM} stands for a URL. */
  private BodyKind enclosedKind(String value) {
    if (JsonValues.isDocument(value, limits)) {
      return BodyKind.JSON;
    }
    if (UrlValues.isUrl(value)) {
      return BodyKind.FORM;
    }
    return MarkupValues.hasTag(value)
            && !(value.contains("{\"") && value.indexOf("{\"") < value.indexOf('<'))
        ? BodyKind.HTML
        : BodyKind.TEXT;
  }

  String leaf(Spot spot, String value) {
    return value.isEmpty() ? value : editor.edit(spot, value);
  }

  String name(String name) {
    return leaf(NAME, name);
  }

  ValueEditor editor() {
    return editor;
  }

  BodyLimits limits() {
    return limits;
  }

  /** Keeps a {@code Content-Length} true to a body that has changed. */
  public static Headers withLengthOf(Payload payload, Headers headers) {
    return headers.first("Content-Length") == null
        ? headers
        : headers.with("Content-Length", Integer.toString(payload.size()));
  }
}
