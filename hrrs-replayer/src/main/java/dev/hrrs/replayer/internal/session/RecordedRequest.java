package dev.hrrs.replayer.internal.session;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.RecordedResponse;
import dev.hrrs.content.spi.tree.ContentNode;
import dev.hrrs.content.spi.tree.FieldName;
import dev.hrrs.content.spi.tree.MessageHeaders;
import dev.hrrs.content.spi.tree.MessageTree;
import dev.hrrs.content.spi.tree.ValueShapes;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A recorded request, and the values in it that an earlier response may have shown. */
final class RecordedRequest {
  private static final int LONGEST_VALUE = 1 << 20;
  private static final int MAX_MENTIONS = 256;
  private static final Pattern WORD = Pattern.compile("\\p{L}\\p{Ll}++");
  private static final Set<String> READS = Set.of("GET", "HEAD", "OPTIONS", "TRACE");

  /** {@code rowId} is the id beside it in its object, or else the one in the path. */
  record Value(ContentNode node, ValueMeaning meaning, String rowId) {
    String text() {
      return node.text();
    }
  }

  private final HttpRequestRecord record;
  private final MessageTree tree;
  private final UrlResource resource;
  private final List<Value> values = new ArrayList<>();
  private final List<String> tokens = new ArrayList<>(1);
  private @Nullable Map<String, List<ValueMeaning>> meaningsByText;
  private @Nullable Set<String> mentions;
  private boolean hasTokenInQuery;

  RecordedRequest(HttpRequestRecord record) {
    this.record = record;
    this.tree = MessageTree.of(record);
    this.resource = UrlResource.of(record.uri(), !isWrite(record));
    RowIds rowIds = new RowIds(tree);
    for (ContentNode node : tree.nodes()) {
      if (mayHaveBeenShown(node)) {
        ValueMeaning meaning = ValueMeaning.of(node, resource);
        hasTokenInQuery |=
            node.kind() == ContentNode.Kind.PARAMETER
                && !ValueUse.isInReferer(node)
                && meaning.role() == ValueMeaning.Role.TOKEN;
        String rowId = rowIds.beside(node);
        values.add(new Value(node, meaning, rowId.isEmpty() ? resource.id() : rowId));
        if (meaning.role() == ValueMeaning.Role.TOKEN
            && (node.kind() == ContentNode.Kind.COOKIE || node.name().equals("authorization"))) {
          tokens.add(node.text());
        }
      }
    }
  }

  static boolean isWrite(HttpRequestRecord record) {
    return !READS.contains(record.method());
  }

  /** Some applications delete on a GET. It then has a token against forgery, or is redirected. */
  boolean changesSomething() {
    RecordedResponse response = record.response();
    return isWrite(record)
        || (response != null && (response.status() == 302 || response.status() == 303))
        || hasTokenInQuery;
  }

  private static boolean mayHaveBeenShown(ContentNode node) {
    if (node.text().isEmpty() || node.text().length() > LONGEST_VALUE) {
      return false;
    }
    return switch (node.kind()) {
      case TARGET, ORIGIN -> false;
      case HEADER ->
          !MessageHeaders.describesTransfer(node.name()) && !node.name().equals("cookie");
      case BODY -> !ValueShapes.hasSpace(node.text());
      default -> true;
    };
  }

  HttpRequestRecord record() {
    return record;
  }

  MessageTree tree() {
    return tree;
  }

  UrlResource resource() {
    return resource;
  }

  List<Value> values() {
    return values;
  }

  /** Its session cookies and credentials. */
  List<String> tokens() {
    return tokens;
  }

  /** Whether a response that shows this value only repeats what the request said. */
  boolean carries(String text, ValueMeaning shown, boolean distinctive) {
    for (ValueMeaning used : meaningsOf(text)) {
      if (distinctive || shown.closenessTo(used, this) > 2) {
        return true;
      }
    }
    return false;
  }

  private List<ValueMeaning> meaningsOf(String text) {
    if (meaningsByText == null) {
      meaningsByText = new HashMap<>();
      for (Value value : values) {
        List<ValueMeaning> meanings =
            meaningsByText.computeIfAbsent(value.text(), unused -> new ArrayList<>(1));
        if (meanings.size() < 16 && !ValueUse.isInReferer(value.node())) {
          meanings.add(value.meaning());
        }
      }
    }
    return meaningsByText.getOrDefault(text, List.of());
  }

  /** Whether no id of another kind of thing has the same text. */
  boolean isOnlyIdOfItsValue(Value value) {
    return meaningsOf(value.text()).stream()
        .allMatch(
            other ->
                other.role() != ValueMeaning.Role.ID
                    || other.noun().equals(value.meaning().noun()));
  }

  /** Whether a field names that thing, as {@code action=delete-comment} or a GraphQL query does. */
  boolean mentions(String noun) {
    if (mentions == null) {
      mentions = new HashSet<>();
      for (Value value : values) {
        ContentNode.Kind kind = value.node().kind();
        boolean field = kind == ContentNode.Kind.PARAMETER || kind == ContentNode.Kind.VALUE;
        boolean prose = ValueShapes.hasSpace(value.text()) && value.text().indexOf('{') < 0;
        if (field && !prose && !ValueUse.isInReferer(value.node())) {
          for (Matcher word = WORD.matcher(value.text());
              mentions.size() < MAX_MENTIONS && word.find(); ) {
            mentions.add(FieldName.of(word.group()).noun());
          }
        }
      }
    }
    return mentions.contains(noun);
  }
}
