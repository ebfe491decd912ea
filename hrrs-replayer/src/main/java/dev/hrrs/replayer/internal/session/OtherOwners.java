package dev.hrrs.replayer.internal.session;

import static java.util.Objects.requireNonNullElse;

import dev.hrrs.content.spi.tree.ContentNode;
import dev.hrrs.content.spi.tree.MessageTree;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;

/**
 * Finds what else an id may be the id of, where the name nearest to it is only packaging: the rows
 * under {@code hits} in the answer to {@code /tasks} are tasks, and so is the {@code insertId} of a
 * write there. That holds only if the answer has no other id that could be a task's.
 */
final class OtherOwners {

  private static final Pattern MESSAGE_NAME =
      Pattern.compile("^(?:[Gg]et|[Ff]ind)(?=\\p{Lu})|(?:Response|Result)$");

  private OtherOwners() {}

  static void assign(Collection<ShownValue> offers, MessageTree tree, UrlResource resource) {
    Set<String> held = new HashSet<>();
    Map<String, Set<String>> claimants = new HashMap<>();
    Map<List<Object>, List<String>> byList = new HashMap<>();
    for (ShownValue offer : offers) {
      if (!offer.isId()) {
        continue;
      }
      ValueMeaning meaning = offer.meaning();
      ContentNode id = tree.nodes().get(offer.nodes.get(0));
      held.add(meaning.noun());

      if (offer.inBody && (offer.issued || (offer.inRow && meaning.isPrimaryKey()))) {
        ContentNode row = id.listItem();
        ContentNode holder = requireNonNullElse(row == null ? id.parent() : row.parent(), id);
        offer.otherOwners =
            byList.computeIfAbsent(
                List.of(holder, meaning.noun()), unused -> around(holder, resource));
        offer.otherOwners.forEach(
            owner ->
                claimants.computeIfAbsent(owner, unused -> new HashSet<>()).add(meaning.noun()));
      }
    }
    for (List<String> owners : byList.values()) {
      owners.removeIf(
          owner -> held.contains(owner) || claimants.getOrDefault(owner, Set.of()).size() > 1);
    }
  }

  private static List<String> around(ContentNode holder, UrlResource resource) {
    List<String> nouns = new ArrayList<>(2);
    if (holder.listItem() != null
        || (holder.kind() == ContentNode.Kind.ELEMENT && !holder.isXml())) {
      return nouns;
    }
    for (ContentNode outer = holder; outer != null && !outer.hasText(); outer = outer.parent()) {
      nouns.add(ResourceNames.of(MESSAGE_NAME.matcher(outer.name()).replaceAll("")).noun());
    }
    if (resource.id().isEmpty()) {
      nouns.add(resource.noun().noun());
    }
    nouns.removeIf(String::isEmpty);
    return nouns;
  }
}
