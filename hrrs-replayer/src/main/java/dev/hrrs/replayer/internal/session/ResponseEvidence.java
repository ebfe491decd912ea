package dev.hrrs.replayer.internal.session;

import dev.hrrs.content.spi.tree.MessageTree;
import dev.hrrs.content.spi.tree.Node;
import dev.hrrs.content.spi.tree.ValueShapes;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * Finds the short ids that a request carries under another name than they were issued by. No name
 * ties the two, but the request's own recorded response shows that they are one thing.
 */
final class ResponseEvidence {
  private static final int MAX_FIELDS = 32;
  private static final Set<String> EMPTY = Set.of("true", "false", "null", "0");
  private static final int TELLING_LENGTH = 12;

  private final BindingIndex index;
  private final Session session;
  private final Map<String, List<Offer>> shownIds = new HashMap<>();

  ResponseEvidence(BindingIndex index, Session session, List<Offer> shown) {
    this.index = index;
    this.session = session;
    for (Offer offer : shown) {
      if (offer.isId()) {
        shownIds.computeIfAbsent(offer.text(), unused -> new ArrayList<>(1)).add(offer);
      }
    }
  }

  /**
   * The other fields of the object that an id is in, as hashes. Those that are too long to agree by
   * chance are odd.
   */
  static int[] fieldsBeside(Node id, MessageTree tree) {
    Node object = id.parent();
    return object == null || object.kind() != Node.Kind.OBJECT
        ? new int[0]
        : tree.children(object).stream()
            .filter(
                field ->
                    !field.text().isEmpty()
                        && !field.text().equals(id.text())
                        && !EMPTY.contains(field.text()))
            .limit(MAX_FIELDS)
            .mapToInt(
                field ->
                    (field.name().hashCode() * 31 + field.text().hashCode()) << 1
                        | (isTelling(field.text()) ? 1 : 0))
            .sorted()
            .toArray();
  }

  private static boolean isTelling(String text) {
    return text.length() >= TELLING_LENGTH && !(text.length() < 64 && ValueShapes.isTime(text));
  }

  List<Use> moreUses(RecordedRequest request, List<Use> found) {
    Set<Node> explained = found.stream().map(Use::node).collect(Collectors.toSet());
    Set<String> usedIds =
        found.stream()
            .filter(use -> use.role() == Meaning.Role.ID && !Use.isInReferer(use.node()))
            .map(Use::recorded)
            .collect(Collectors.toSet());
    List<Use> uses = new ArrayList<>();
    for (RecordedRequest.Value value : request.values()) {
      if (!shownIds.containsKey(value.text())
          || explained.contains(value.node())
          || usedIds.contains(value.text())) {
        continue;
      }
      List<Binding> known = index.find(session, value.text(), "");
      for (int i = known.size() - 1; i >= 0; i--) {
        Binding binding = known.get(i);
        if (isSameObject(binding, value, request)
            || (request.changesSomething() && isReference(binding, value))) {
          uses.add(new Use(value, value.text(), List.of(binding), Meaning.Role.ID));
          break;
        }
      }
    }
    return uses;
  }

  /** {@code POST /checkout} and {@code GET /orders/107} answer with the same object. */
  private boolean isSameObject(
      Binding binding, RecordedRequest.Value value, RecordedRequest request) {
    if (!binding.issued || value.meaning().role() != Meaning.Role.ID) {
      return false;
    }
    for (Offer shown : shownIds.getOrDefault(value.text(), List.of())) {
      int[] shared =
          Arrays.stream(shown.fields)
              .filter(field -> Arrays.binarySearch(binding.fields, field) >= 0)
              .toArray();
      boolean telling = Arrays.stream(shared).anyMatch(field -> (field & 1) == 1);
      boolean whole =
          shared.length > 1
              && shared.length == Math.min(shown.fields.length, binding.fields.length);
      if ((telling || whole)
          && (shown.meaning().isSameThing(value.meaning()) || request.isOnlyIdOfItsValue(value))) {
        return true;
      }
    }
    return false;
  }

  /** {@code cover_image=10} is answered with a link to {@code /images/10}. */
  private boolean isReference(Binding binding, RecordedRequest.Value value) {
    Meaning meaning = binding.meaning();
    return meaning.role() == Meaning.Role.ID
        && !meaning.noun().isEmpty()
        && meaning.noun().equals(value.meaning().head())
        && shownIds.getOrDefault(value.text(), List.of()).stream()
            .anyMatch(shown -> shown.meaning().isSameThing(meaning));
  }
}
