package dev.hrrs.replayer.internal.session;

import dev.hrrs.content.spi.tree.ContentNode;
import dev.hrrs.content.spi.tree.MessageTree;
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
  private final Map<String, List<ShownValue>> shownIds = new HashMap<>();

  ResponseEvidence(BindingIndex index, Session session, List<ShownValue> shown) {
    this.index = index;
    this.session = session;
    for (ShownValue offer : shown) {
      if (offer.isId()) {
        shownIds.computeIfAbsent(offer.text(), unused -> new ArrayList<>(1)).add(offer);
      }
    }
  }

  /**
   * The other fields of the object that an id is in, as hashes. Those that are too long to agree by
   * chance are odd.
   */
  static int[] fieldsBeside(ContentNode id, MessageTree tree) {
    ContentNode object = id.parent();
    if (object == null || object.kind() != ContentNode.Kind.OBJECT) {
      return ShownValue.NO_FIELDS;
    }
    int[] hashes = new int[MAX_FIELDS];
    int count = 0;
    for (ContentNode field : tree.children(object)) {
      String text = field.text();
      if (count < MAX_FIELDS
          && !text.isEmpty()
          && !text.equals(id.text())
          && !EMPTY.contains(text)) {
        hashes[count++] =
            (field.name().hashCode() * 31 + text.hashCode()) << 1 | (isTelling(text) ? 1 : 0);
      }
    }
    Arrays.sort(hashes, 0, count);
    return Arrays.copyOf(hashes, count);
  }

  private static boolean isTelling(String text) {
    return text.length() >= TELLING_LENGTH && !(text.length() < 64 && ValueShapes.isTime(text));
  }

  List<ValueUse> moreUses(RecordedRequest request, List<ValueUse> found) {
    Set<ContentNode> explained = found.stream().map(ValueUse::node).collect(Collectors.toSet());
    Set<String> usedIds =
        found.stream()
            .filter(use -> use.role() == ValueMeaning.Role.ID && !ValueUse.isInReferer(use.node()))
            .map(ValueUse::recorded)
            .collect(Collectors.toSet());
    List<ValueUse> uses = new ArrayList<>();
    for (RecordedRequest.Value value : request.values()) {
      if (!shownIds.containsKey(value.text())
          || explained.contains(value.node())
          || usedIds.contains(value.text())) {
        continue;
      }
      List<ValueBinding> known = index.find(session, value.text(), "");
      for (int i = known.size() - 1; i >= 0; i--) {
        ValueBinding binding = known.get(i);
        if (isSameObject(binding, value, request)
            || (request.changesSomething() && isReference(binding, value))) {
          uses.add(new ValueUse(value, value.text(), List.of(binding), ValueMeaning.Role.ID));
          break;
        }
      }
    }
    return uses;
  }

  /** {@code POST /checkout} and {@code GET /orders/107} answer with the same object. */
  private boolean isSameObject(
      ValueBinding binding, RecordedRequest.Value value, RecordedRequest request) {
    if (!binding.issued || value.meaning().role() != ValueMeaning.Role.ID) {
      return false;
    }
    for (ShownValue shown : shownIds.getOrDefault(value.text(), List.of())) {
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
  private boolean isReference(ValueBinding binding, RecordedRequest.Value value) {
    ValueMeaning meaning = binding.meaning();
    return meaning.role() == ValueMeaning.Role.ID
        && !meaning.noun().isEmpty()
        && meaning.noun().equals(value.meaning().head())
        && shownIds.getOrDefault(value.text(), List.of()).stream()
            .anyMatch(shown -> shown.meaning().isSameThing(meaning));
  }
}
