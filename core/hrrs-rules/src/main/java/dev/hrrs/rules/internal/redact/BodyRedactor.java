package dev.hrrs.rules.internal.redact;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNull;

import dev.hrrs.api.Headers;
import dev.hrrs.api.Payload;
import dev.hrrs.api.spi.HttpSyntax;
import dev.hrrs.content.spi.coding.BodyKind;
import dev.hrrs.content.spi.coding.BodyText;
import dev.hrrs.content.spi.coding.ContentCodings;
import dev.hrrs.content.spi.coding.OpaqueBodyException;
import dev.hrrs.content.spi.protobuf.GrpcFrames;
import dev.hrrs.content.spi.protobuf.ProtobufRewriter;
import dev.hrrs.content.spi.tree.ContentNode;
import dev.hrrs.content.spi.tree.EventStreams;
import dev.hrrs.content.spi.tree.TreeRewriter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Takes a body through its codings and its framing to the texts in it, and back. */
final class BodyRedactor {
  private static final Pattern MEDIA =
      Pattern.compile("(?:image|audio|video|font)/(?!.*xml).*|application/(?:pdf|postscript|rtf)");
  private static final Pattern ENTITIES = Pattern.compile("<!ENTITY\\s");

  private final RedactionContext run;
  private final SecretEditor editor;
  private final TreeRewriter rewriter;
  private final MultipartRedactor multipart;
  private final Pseudonyms pseudonyms;

  /** Why each body or part of this record could not be read. */
  private final List<String> unreadable = new ArrayList<>();

  private int standIns;

  BodyRedactor(
      RedactionContext run, SecretEditor editor, TreeRewriter rewriter, Pseudonyms pseudonyms) {
    this.run = run;
    this.editor = editor;
    this.rewriter = rewriter;
    this.pseudonyms = pseudonyms;
    this.multipart = new MultipartRedactor(this, rewriter);
  }

  void startRecord() {
    unreadable.clear();
    standIns = 0;
  }

  void countRecord() {
    unreadable.forEach(run.removed::add);
    run.standIns.add(standIns);
  }

  Payload redact(Headers headers, Payload payload, String uri, boolean request) {
    if (payload.size() == 0) {
      return payload;
    }
    String type = HttpSyntax.mediaType(headers.first("Content-Type"));
    byte[] plain = null;
    String reason = "cut";
    try {
      if (payload.isComplete()) {
        plain = ContentCodings.decode(headers, payload, run.limits.maxDecodedBytes());
        byte[] edited = content(headers, plain, uri, request, List.of());
        return Arrays.equals(edited, plain) ? payload : ContentCodings.encode(headers, edited);
      }
      if (EventStreams.isEventStream(type)) {
        return wholeEvents(headers, payload);
      }
    } catch (OpaqueBodyException opaque) {
      reason = opaque.reason();
    }
    if (keeps(type, reason)) {
      return payload;
    }
    return request && plain != null && reason.equals(OpaqueBodyException.UNKNOWN_TYPE)
        ? ContentCodings.encode(headers, standIn(type, plain))
        : Payload.EMPTY.withState(Payload.State.REMOVED, payload.size() + payload.missingBytes());
  }

  /** A stream is always cut, and may be so in the middle of a secret. */
  private Payload wholeEvents(Headers headers, Payload payload) throws OpaqueBodyException {
    String text =
        new String(
            ContentCodings.decodeStart(headers, payload, run.limits.maxDecodedBytes()), ISO_8859_1);
    List<Integer> ends = EventStreams.ends(text);
    if (ends.isEmpty()) {
      throw new OpaqueBodyException("cut");
    }
    int end = ends.get(ends.size() - 1);
    byte[] edited =
        content(headers, text.substring(0, end).getBytes(ISO_8859_1), "", false, List.of());
    return ContentCodings.encode(headers, edited)
        .withState(payload.state(), payload.missingBytes() + text.length() - end);
  }

  /** Whether what could not be read stays as it is. Otherwise it is counted. */
  boolean keeps(String mediaType, String reason) {
    boolean keeps = !run.targets.reachBodies() || run.targets.allows(mediaType);
    if (!keeps) {
      unreadable.add(reason);
    }
    return keeps;
  }

  byte[] standIn(String mediaType, byte[] upload) {
    standIns++;
    return StandIns.of(mediaType, upload, pseudonyms.seedOf(upload));
  }

  /** {@code names} are those of the multipart fields that it is in. */
  byte[] content(Headers headers, byte[] bytes, String uri, boolean request, List<String> names)
      throws OpaqueBodyException {
    String contentType = headers.first("Content-Type");
    String type = HttpSyntax.mediaType(contentType);
    if (type.startsWith("multipart/")) {
      return multipart.redact(requireNonNull(contentType), bytes, request, names);
    }
    if (GrpcFrames.isProtobuf(type)) {
      return protobuf(headers, bytes, run.targets.schema.typeOf(headers, uri, request));
    }
    BodyText body = BodyText.decode(bytes, contentType);
    String text = body.text();
    BodyKind kind = BodyKind.of(contentType);
    // Under a type that says nothing, bytes that are no UTF-8 are more likely a file than text.
    boolean unreadable =
        kind == BodyKind.OPAQUE
            ? MEDIA.matcher(type).matches()
                || !(BodyText.isText(bytes) || body.marked())
                || body.isBinary()
            : body.isBinary() && !(kind == BodyKind.JSON && text.indexOf(0) < 0);
    if (unreadable || text.startsWith("%PDF-")) {
      throw new OpaqueBodyException(OpaqueBodyException.UNKNOWN_TYPE);
    }
    // Entities of the document's own could spell anything, anywhere.
    if (kind == BodyKind.XML && ENTITIES.matcher(text).find()) {
      throw new OpaqueBodyException(OpaqueBodyException.MALFORMED);
    }
    boolean script =
        (type.isEmpty() || type.equals("text/plain") || kind == BodyKind.OPAQUE)
            && HttpSyntax.path(uri).endsWith(".js");
    editor.enclose(names);
    try {
      String edited =
          rewriter.body(ContentNode.Kind.BODY, "", script ? "text/javascript" : contentType, text);
      return edited.equals(text) ? bytes : body.encode(edited);
    } finally {
      editor.enclose(List.of());
    }
  }

  boolean wants(String field) {
    return editor.wants(field);
  }

  /** A field whose name may claim all of it. */
  String field(List<String> names, String value, boolean text) {
    editor.enclose(names.subList(0, names.size() - 1));
    try {
      return rewriter.value(
          text ? ContentNode.Kind.PARAMETER : ContentNode.Kind.BYTES,
          names.get(names.size() - 1),
          value);
    } finally {
      editor.enclose(List.of());
    }
  }

  private byte[] protobuf(Headers headers, byte[] bytes, @Nullable String type)
      throws OpaqueBodyException {
    if (type == null && !run.targets.schema.isEmpty()) {
      editor.noteLeft("protobuf bodies whose type the descriptors lack");
    }
    ProtobufRewriter messages = new ProtobufRewriter(run.targets.schema, this::field);
    if (!GrpcFrames.isFramed(HttpSyntax.mediaType(headers.first("Content-Type")))) {
      return messages.rewrite(bytes, type);
    }
    List<GrpcFrames.Frame> frames = new ArrayList<>();
    boolean changed = false;
    for (GrpcFrames.Frame frame :
        GrpcFrames.read(headers, bytes, false, run.limits.maxDecodedBytes())) {
      byte[] edited =
          frame.text()
              ? content(Headers.EMPTY, frame.content(), "", false, List.of())
              : messages.rewrite(frame.content(), type);
      changed |= !Arrays.equals(edited, frame.content());
      frames.add(new GrpcFrames.Frame(frame.flags(), edited, frame.text()));
    }
    return changed ? GrpcFrames.write(headers, frames) : bytes;
  }
}
