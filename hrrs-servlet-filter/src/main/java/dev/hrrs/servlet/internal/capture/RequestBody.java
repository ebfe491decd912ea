package dev.hrrs.servlet.internal.capture;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNullElse;

import dev.hrrs.api.Header;
import dev.hrrs.api.Headers;
import dev.hrrs.api.Payload;
import dev.hrrs.api.spi.HttpSyntax;
import dev.hrrs.recorder.spi.BodyCopy;
import dev.hrrs.recorder.spi.MemoryPool;
import jakarta.servlet.DispatcherType;
import jakarta.servlet.ServletException;
import jakarta.servlet.ServletInputStream;
import jakarta.servlet.http.HttpServletRequest;
import java.io.BufferedReader;
import java.io.IOException;
import java.nio.charset.Charset;
import java.util.Arrays;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What could be seen of a request's body, by whichever way the application took it. */
final class RequestBody {
  private static final Set<String> BODY_METHODS = Set.of("POST", "PUT", "PATCH");

  private enum Kind {
    NONE,
    FORM,
    MULTIPART,
    OTHER
  }

  private final BodyCopy copy;
  private final int limit;

  private final long declaredLength;
  private final Kind kind;
  private final @Nullable Charset formCharset;
  private volatile @Nullable String query;
  private volatile boolean ended;
  private volatile boolean rebuilt;
  private volatile boolean askedFormInDispatch;
  private volatile @Nullable TeeInputStream stream;
  private volatile @Nullable TeeReader reader;
  private @Nullable ParsedForm form;
  private Headers trailers = Headers.EMPTY;
  private boolean finished;

  RequestBody(
      HttpServletRequest request,
      Headers headers,
      @Nullable String query,
      @Nullable Charset formCharset,
      MemoryPool memory,
      int limit) {
    this.formCharset = formCharset;
    this.copy = new BodyCopy(memory, limit);
    this.limit = limit;
    this.query = query;
    this.declaredLength = headers.contentLength();
    // HTTP/2 announces a body of unknown length in its frames, where a filter cannot see.
    boolean hasBody =
        declaredLength >= 0
            ? declaredLength > 0
            : headers.first("Transfer-Encoding") != null
                || (BODY_METHODS.contains(request.getMethod())
                    && !request.getProtocol().startsWith("HTTP/1"));
    this.kind =
        !hasBody
            ? Kind.NONE
            : switch (HttpSyntax.mediaType(headers.first("Content-Type"))) {
              case "application/x-www-form-urlencoded" -> Kind.FORM;
              case "multipart/form-data" -> Kind.MULTIPART;
              default -> Kind.OTHER;
            };
  }

  BodyCopy copy() {
    return copy;
  }

  Headers trailers() {
    return trailers;
  }

  void markEnd() {
    ended = true;
  }

  /** Undertow adds the query of a dispatch to the parameters for good. */
  void markDispatch(HttpServletRequest dispatched) {
    if (kind == Kind.FORM
        && ContainerKind.of(ContainerKind.unwrap(dispatched)) == ContainerKind.UNDERTOW) {
      String added = dispatched.getQueryString();
      String before = requireNonNullElse(query, "");
      query = added == null || before.endsWith(added) ? before : before + "&" + added;
    }
  }

  ServletInputStream tee(ServletInputStream source) {
    TeeInputStream tee = stream;
    if (tee == null || !tee.wraps(source)) {
      sealIfWhole();
      tee = new TeeInputStream(source, this);
      stream = tee;
    }
    return tee;
  }

  /** One reader serves every dispatch, since it holds text that it has read ahead. */
  BufferedReader tee(BufferedReader source, HttpServletRequest request) {
    TeeReader tee = reader;
    if (tee == null || !tee.wraps(source)) {
      sealIfWhole();
      tee =
          new TeeReader(source, this, TextCopy.charset(request.getCharacterEncoding(), ISO_8859_1));
      reader = tee;
    }
    return tee;
  }

  /** An earlier filter that caches the body hands it out again with each new stream. */
  private void sealIfWhole() {
    if (ended || (declaredLength > 0 && copy.seen() >= declaredLength)) {
      copy.seal();
    }
  }

  /**
   * Takes the form or the parts if the container has parsed them, and never makes it do so. It is
   * called as early as can be, since applications move or delete the files of parts. The flags say
   * what the application has just had from {@code request} itself.
   */
  void takeParsed(HttpServletRequest request, boolean askedForm, boolean askedParts) {
    if (rebuilt || (kind != Kind.FORM && kind != Kind.MULTIPART) || copy.seen() > 0) {
      return;
    }
    if (kind == Kind.FORM && !finished && request.getDispatcherType() != DispatcherType.REQUEST) {
      // For now the parameters also hold those of the dispatch's own query.
      askedFormInDispatch = askedForm || askedFormInDispatch;
      return;
    }
    HttpServletRequest own = ContainerKind.unwrap(request);
    ContainerKind container = ContainerKind.of(own);
    Charset charset =
        TextCopy.charset(
            request.getCharacterEncoding(),
            kind == Kind.FORM && formCharset != null
                ? formCharset
                : container.defaultFormCharset(kind == Kind.MULTIPART));
    try {
      if (kind == Kind.FORM && (askedForm || container.hasParsedForm(own))) {
        rebuilt = true;
        form = new ParsedForm((askedForm ? request : own).getParameterMap(), query, charset);
      } else if (kind == Kind.MULTIPART && (askedParts || container.hasParsedParts(own))) {
        rebuilt = true;
        ParsedParts.copy(
            (askedParts ? request : own).getParts(), request.getContentType(), charset, copy);
        ended = true;
      }
    } catch (IOException | ServletException | RuntimeException unparsable) {
      // The application has met this failure itself, or will. The body stays unread.
      copy.restart();
    }
  }

  /** Returns the bytes that a parsed form holds outside the pool. */
  long finish(HttpServletRequest request) {
    if (finished) {
      return 0;
    }
    finished = true;
    takeParsed(request, askedFormInDispatch, false);
    copy.seal();
    TeeInputStream tee = stream;
    if (declaredLength < 0 && kind != Kind.NONE) {
      ended |= tee != null && tee.isFinished();
      if (ended && request.isTrailerFieldsReady()) {
        trailers =
            Headers.of(
                request.getTrailerFields().entrySet().stream()
                    .map(field -> new Header(field.getKey(), field.getValue()))
                    .toList());
      }
    }
    stream = null;
    reader = null;
    return form == null ? 0 : form.footprint();
  }

  Payload toPayload() {
    byte[] bytes = copy.toArray(limit);
    long seen = copy.seen();
    boolean whole = ended && (declaredLength < 0 || seen > 0);
    if (form != null && seen == 0) {
      byte[] encoded = form.encode();
      seen = encoded.length;
      bytes = seen > limit ? Arrays.copyOf(encoded, limit) : encoded;
      whole = seen > 0;
    }
    long length = whole ? seen : Math.max(seen, declaredLength);
    Payload payload = Payload.adopt(bytes);
    if (seen > bytes.length) {
      return payload.withState(Payload.State.CUT, length - bytes.length);
    }
    boolean complete =
        whole || (declaredLength >= 0 ? seen >= declaredLength : kind == Kind.NONE && seen == 0);
    return complete ? payload : payload.withState(Payload.State.UNREAD, length - bytes.length);
  }
}
