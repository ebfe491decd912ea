package dev.hrrs.rules.internal.redact;

import dev.hrrs.api.Header;
import dev.hrrs.api.Headers;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.Payload;
import dev.hrrs.api.RecordKind;
import dev.hrrs.api.RecordedResponse;
import dev.hrrs.api.spi.HttpSyntax;
import dev.hrrs.content.spi.coding.ContentCodings;
import dev.hrrs.content.spi.coding.Escaping;
import dev.hrrs.content.spi.tree.ContentNode;
import dev.hrrs.content.spi.tree.TreeRewriter;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** Takes every part of a record through redaction. For one thread at a time. */
public final class Redactor {
  private static final List<String> DIGESTS =
      List.of("Content-MD5", "Digest", "Content-Digest", "Repr-Digest");

  private final RedactionContext run;
  private final Replacements replacements;
  private final SecretEditor editor;
  private final TreeRewriter rewriter;
  private final BodyRedactor bodies;
  private final MessageRedactor messages;
  private final FieldRedactor fields;

  Redactor(RedactionContext run, Pseudonyms pseudonyms) {
    this.run = run;
    this.replacements = new Replacements(run.known, pseudonyms);
    this.editor = new SecretEditor(run, replacements);
    this.rewriter = new TreeRewriter(editor, run.limits.maxNesting());
    this.bodies = new BodyRedactor(run, editor, rewriter, pseudonyms);
    this.messages = new MessageRedactor(run, editor, bodies);
    this.fields = new FieldRedactor(run, messages, bodies);
  }

  /** Only remembers the record's secrets and its forms' password fields. */
  public void learn(HttpRequestRecord record) {
    editor.startRecord();
    rewrite(record, true);
    if (editor.mustRepeat()) {
      rewrite(record, true);
    }
  }

  public HttpRequestRecord redact(HttpRequestRecord record) {
    editor.startRecord();
    HttpRequestRecord redacted = rewrite(record, false);
    for (int again = 0; again < 2 && editor.mustRepeat(); again++) {
      // A copy may have come before the place that showed it to be a secret.
      redacted = rewrite(record, false);
    }
    bodies.countRecord();
    if (run.audit != null && !replacements.findings().isEmpty()) {
      run.audit.add(replacements.findings());
    }
    return redacted;
  }

  private HttpRequestRecord rewrite(HttpRequestRecord record, boolean onlyLearns) {
    editor.startRequest(record, onlyLearns);
    bodies.startRecord();
    String uri = rewriter.target(record.uri());
    Map<String, Object> values = fields.redact(record.fields());
    Payload body =
        record.kind() == RecordKind.HTTP
            ? bodies.redact(record.headers(), record.payload(), record.uri(), true)
            : record.payload();
    String client = record.client();
    String connection = record.connection();
    HttpRequestRecord.Builder redacted =
        record.toBuilder()
            .uri(uri)
            .group(onlyLearns ? record.group() : group(record, uri))
            .headers(
                record.kind() == RecordKind.POSTGRESQL
                    ? record.headers()
                    : headers(record.headers(), record.payload(), body))
            .payload(body)
            .trailers(headers(record.trailers()))
            .connection(connection == null ? null : editor.connection(connection))
            .client(client == null ? null : client(client));
    RecordedResponse response = record.response();
    if (record.kind() != RecordKind.HTTP) {
      messages.redact(record, redacted);
    } else if (response != null) {
      editor.startResponse();
      Payload answer = bodies.redact(response.headers(), response.payload(), record.uri(), false);
      redacted.response(
          response
              .withHeaders(headers(response.headers(), response.payload(), answer))
              .withPayload(answer)
              .withTrailers(headers(response.trailers())));
    }
    return values.equals(record.fields())
        ? redacted.build()
        : FieldRedactor.withoutCopies(redacted.fields(values).build(), record.fields());
  }

  private String client(String address) {
    String edited = editor.client(address);
    return edited.equals(address) ? rewriter.value(ContentNode.Kind.VALUE, "", address) : edited;
  }

  private Headers headers(Headers headers) {
    List<Header> changed = null;
    for (int i = 0; i < headers.size(); i++) {
      Header header = headers.get(i);
      String value = rewriter.header(header);
      if (!value.equals(header.value())) {
        changed = changed == null ? new ArrayList<>(headers.asList()) : changed;
        changed.set(i, new Header(header.name(), value));
      }
    }
    return changed == null ? headers : Headers.of(changed);
  }

  private Headers headers(Headers headers, Payload before, Payload after) {
    Headers edited = headers(headers);
    if (before.equals(after)) {
      return edited;
    }
    edited = ContentCodings.withLengthOf(after, edited);
    // A digest of the old body would let a guess at what it held be checked.
    for (String digest : DIGESTS) {
      edited = edited.without(digest);
    }
    return after.state() == Payload.State.REMOVED ? edited.without("Content-Encoding") : edited;
  }

  /** A group may repeat the path in any spelling, and so whatever was taken out of that. */
  private String group(HttpRequestRecord record, String uri) {
    String group = record.group();
    if (group.equals(HttpSyntax.defaultGroup(record.uri()))) {
      return HttpSyntax.defaultGroup(uri);
    }
    String edited = rewriter.value(ContentNode.Kind.VALUE, "", group);
    if (!uri.equals(record.uri())) {
      String[] before = record.uri().split("[/?&=;]", -1);
      String[] after = uri.split("[/?&=;]", -1);
      for (int i = 0; i < before.length; i++) {
        boolean changed =
            before.length == after.length ? !before[i].equals(after[i]) : !uri.contains(before[i]);
        String replacement = before.length == after.length ? after[i] : "-";
        if (changed && before[i].length() > 2) {
          edited =
              edited
                  .replace(before[i], replacement)
                  .replace(Escaping.PERCENT.decode(before[i]), replacement);
        }
      }
    }
    return edited;
  }
}
