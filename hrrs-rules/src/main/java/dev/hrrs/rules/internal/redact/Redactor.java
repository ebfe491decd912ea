package dev.hrrs.rules.internal.redact;

import dev.hrrs.api.Header;
import dev.hrrs.api.Headers;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.Payload;
import dev.hrrs.api.RecordedResponse;
import dev.hrrs.api.internal.HttpSyntax;
import dev.hrrs.api.internal.Tally;
import dev.hrrs.content.spi.coding.Escaping;
import dev.hrrs.content.spi.coding.OpaqueBodyException;
import dev.hrrs.rules.BodyLimits;
import dev.hrrs.rules.internal.values.Spot;
import dev.hrrs.rules.internal.values.ValueWalker;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/**
 * Takes every part of a record through redaction, and removes the bodies that cannot be looked
 * into.
 */
public final class Redactor {
  private final Targets targets;
  private final SecretEditor editor;
  private final ValueWalker walker;
  private final Tally removed;
  private final boolean reachesBodies;

  public Redactor(Targets targets, Pseudonyms pseudonyms, BodyLimits limits, Tally removed) {
    this.removed = removed;
    this.targets = targets;
    this.editor = new SecretEditor(targets, pseudonyms, removed);
    this.walker = new ValueWalker(editor, limits);
    this.reachesBodies = targets.reachBodies();
  }

  public Map<String, Long> removedBodies() {
    return removed.snapshot();
  }

  /** Hears what kind of thing each replaced value was. */
  public void listen(Consumer<String> listener) {
    editor.listen(listener);
  }

  public HttpRequestRecord redact(HttpRequestRecord record) {
    String uri = editor.editText(record.uri(), walker.uri(record.uri()));
    Payload body = body(record.headers(), record.payload());
    String client = record.client();
    String connection = record.connection();
    RecordedResponse response = record.response();
    return record.toBuilder()
        .uri(uri)
        .group(group(record, uri))
        .headers(headers(record.headers(), record.payload(), body))
        .payload(body)
        .trailers(walker.headers(record.trailers()))
        .connection(connection == null ? null : editor.connection(connection))
        .client(client == null ? null : editor.client(client))
        .response(response == null ? null : redact(response))
        .build();
  }

  private RecordedResponse redact(RecordedResponse response) {
    Payload body = body(response.headers(), response.payload());
    return response
        .withHeaders(headers(response.headers(), response.payload(), body))
        .withPayload(body)
        .withTrailers(walker.headers(response.trailers()));
  }

  private Headers headers(Headers headers, Payload before, Payload after) {
    Headers edited = walker.headers(headers);
    if (!targets.regexes.isEmpty()) {
      edited = byLine(headers, edited);
    }
    if (before.equals(after)) {
      return edited;
    }
    // A digest of the old body would let a guess at what it held be checked.
    edited =
        ValueWalker.withLengthOf(after, edited)
            .without("Content-MD5")
            .without("Digest")
            .without("Content-Digest")
            .without("Repr-Digest");
    return after.state() == Payload.State.REMOVED ? edited.without("Content-Encoding") : edited;
  }

  private Headers byLine(Headers before, Headers after) {
    return Headers.of(
        IntStream.range(0, before.size())
            .mapToObj(
                i ->
                    new Header(
                        before.get(i).name(),
                        editor.editText(before.get(i).value(), after.get(i).value())))
            .toList());
  }

  private Payload body(Headers headers, Payload payload) {
    if (!reachesBodies || payload.size() == 0) {
      return payload;
    }
    String reason = "cut";
    if (payload.isComplete()) {
      try {
        return walker.body(headers, payload);
      } catch (OpaqueBodyException opaque) {
        reason = opaque.reason();
      }
    }
    if (targets.allows(HttpSyntax.mediaType(headers.first("Content-Type")))) {
      return payload;
    }
    removed.add(reason);
    return Payload.EMPTY.withState(Payload.State.REMOVED, payload.size() + payload.missingBytes());
  }

  /** A group may repeat the path in any spelling, and so whatever was taken out of that. */
  private String group(HttpRequestRecord record, String uri) {
    String group = record.group();
    if (group.equals(HttpSyntax.defaultGroup(record.uri()))) {
      return HttpSyntax.defaultGroup(uri);
    }
    String edited = walker.value(new Spot(Spot.Place.TEXT, "", null), group);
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
