package dev.hrrs.replayer.internal.session;

import dev.hrrs.content.spi.coding.Escaping;
import dev.hrrs.content.spi.tree.ContentNode;
import dev.hrrs.content.spi.tree.FieldName;
import dev.hrrs.content.spi.tree.MessageHeaders;
import dev.hrrs.content.spi.tree.MessageTree;
import dev.hrrs.content.spi.tree.ValueShapes;
import dev.hrrs.replayer.internal.cookies.CookieJar;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;

/**
 * Lists the values of a recorded response that could come back in a request: all but sentences and
 * plain words. Which of them do differ on the target is found later, by comparing.
 */
final class ShownValueFinder {
  private static final int LONGEST_VALUE = 1 << 20;

  /** Every response has a new one, and no client sends it back. */
  private static final Pattern TRACING =
      Pattern.compile("request-?id|trace|correlation|span|runtime|-ray$");

  private final RecordedRequest request;
  private final int status;
  private final MessageTree tree;
  private final RowIds rowIds;
  private final Map<ShownValue.Key, ShownValue> offers = new LinkedHashMap<>();

  /** The links to each id, by the list item that they are in. */
  private final Map<List<Object>, ValueMeaning> links = new HashMap<>();

  /** The nodes that are, or hold, a text that a recorded write had typed. */
  private final BitSet aroundTypedText = new BitSet();

  private ShownValueFinder(RecordedRequest request, int status, MessageTree tree) {
    this.request = request;
    this.status = status;
    this.tree = tree;
    this.rowIds = new RowIds(tree);
  }

  static List<ShownValue> in(
      MessageTree response, int status, RecordedRequest request, List<ContentNode> typedTexts) {
    ShownValueFinder finder = new ShownValueFinder(request, status, response);
    for (ContentNode text : typedTexts) {
      for (ContentNode node = text;
          node != null && !finder.aroundTypedText.get(node.index());
          node = node.parent()) {
        finder.aroundTypedText.set(node.index());
      }
    }
    finder.findLinks();
    List<ContentNode> nodes = response.nodes();
    for (int i = 0; i < nodes.size(); ) {
      ContentNode node = nodes.get(i);
      boolean ignored = node.kind() == ContentNode.Kind.HEADER && isIgnored(node);
      if (!ignored && !node.text().isEmpty() && node.text().length() <= LONGEST_VALUE) {
        finder.consider(node);
      }
      i = ignored || node.kind() == ContentNode.Kind.COOKIE ? node.end() : i + 1;
    }
    OtherOwners.assign(finder.offers.values(), response, request.resource());
    return new ArrayList<>(finder.offers.values());
  }

  private static boolean isIgnored(ContentNode header) {
    return MessageHeaders.describesTransfer(header.name())
        || TRACING.matcher(header.name()).find()
        || (header.name().equals("set-cookie") && CookieJar.isRemoval(header.text()));
  }

  private void findLinks() {
    for (ContentNode node : tree.nodes()) {
      ContentNode item = node.listItem();
      boolean inUrl =
          node.kind() == ContentNode.Kind.SEGMENT || node.kind() == ContentNode.Kind.PARAMETER;
      if (inUrl
          && ValueShapes.isVariable(node.text())
          && (item != null || node.kind() == ContentNode.Kind.SEGMENT)) {
        ValueMeaning meaning = ValueMeaning.of(node, request.resource());
        ContentNode around = item != null ? item : node.enclosing(ContentNode.Kind.ELEMENT);
        if (around != null && !meaning.noun().isEmpty()) {
          links.putIfAbsent(List.of(around, node.text()), meaning);
        }
      }
    }
  }

  private void consider(ContentNode node) {
    String text = node.text();
    if (node.kind() == ContentNode.Kind.COOKIE) {
      addCookie(node, text, false);
      if (text.indexOf('%') >= 0) {
        // A script that copies a cookie into a header decodes it.
        addCookie(node, Escaping.PERCENT.decode(text), true);
      }
    } else if (isCandidate(node)) {
      ValueMeaning meaning = withOwner(node, ValueMeaning.of(node, request.resource()));
      if (status == 201
          && node.kind() == ContentNode.Kind.SEGMENT
          && node.root().name().equals("location")
          && node.end() == node.root().end()) {
        meaning = meaning.asId();
      }
      if (isOffered(node, meaning)) {
        add(node, meaning);
      }
    }
  }

  private boolean isCandidate(ContentNode node) {
    String text = node.text();
    return switch (node.kind()) {
      case ORIGIN -> false;
      case HIDDEN, CHOICE -> true;
      case HEADER ->
          node.name().equals("last-modified")
              || (!ValueShapes.hasSpace(text) && !node.name().equals("set-cookie") && !isUrl(node));
      case BODY ->
          text.length() < 200
              && !ValueShapes.hasSpace(text)
              && node.end() <= node.index() + 3
              && Character.isLetterOrDigit(text.charAt(0));
      case SEGMENT -> ValueShapes.isVariable(text) || node.root().name().equals("location");
      case ATTRIBUTE ->
          !ValueShapes.hasSpace(text)
              && !isUrl(node)
              && (node.isXml() || node.name().startsWith("data-") || ValueShapes.isRandom(text));
      case TEXT -> !ValueShapes.hasSpace(text) && (node.isXml() || ValueShapes.isDistinctive(text));
      default -> !ValueShapes.hasSpace(text);
    };
  }

  /** A plain word is part of an application's vocabulary, unless its place makes it a key. */
  private boolean isOffered(ContentNode node, ValueMeaning meaning) {
    return ValueShapes.isVariable(node.text())
        || meaning.role() != ValueMeaning.Role.OTHER
        || node.kind() == ContentNode.Kind.HIDDEN
        || node.kind() == ContentNode.Kind.SEGMENT
        || (isUrl(node) && node.text().contains("://"));
  }

  private boolean isUrl(ContentNode node) {
    ContentNode.Kind inner =
        node.end() > node.index() + 1 ? tree.nodes().get(node.index() + 1).kind() : node.kind();
    return node.kind() != inner
        && (inner == ContentNode.Kind.ORIGIN
            || inner == ContentNode.Kind.SEGMENT
            || inner == ContentNode.Kind.PARAMETER);
  }

  private ValueMeaning withOwner(ContentNode node, ValueMeaning meaning) {
    boolean control =
        node.kind() == ContentNode.Kind.CHOICE || node.kind() == ContentNode.Kind.HIDDEN;
    if (!control && !(meaning.bare() && meaning.noun().isEmpty())) {
      return meaning;
    }
    ContentNode around =
        node.listItem() != null ? node.listItem() : node.enclosing(ContentNode.Kind.ELEMENT);
    ValueMeaning link = around == null ? null : links.get(List.of(around, node.text()));
    // A field such as author_id says itself whose it is.
    boolean named = FieldName.of(node.name()).id() && !meaning.bare();
    return link == null || named ? meaning : meaning.ownedBy(link);
  }

  private void addCookie(ContentNode node, String text, boolean decoded) {
    ShownValue offer =
        offerAt(node, new ShownValue.Key(text, ValueMeaning.ofCookie(node.name()), ""));
    offer.cookie = node.name();
    offer.decoded = decoded;
    offer.personal = true;
  }

  private void add(ContentNode node, ValueMeaning meaning) {
    String text = node.text();
    boolean token = meaning.role() == ValueMeaning.Role.TOKEN;
    boolean distinctive = isDistinctive(node, meaning);
    boolean echo = request.carries(text, meaning, distinctive);
    if (echo && distinctive) {
      // It is either the client's own, or known from the response that issued it.
      return;
    }
    boolean inRow = node.listItem() != null;
    // A row's version or amount is that value only in a request about that row.
    boolean needsRow = inRow && meaning.role() == ValueMeaning.Role.OTHER && !distinctive;
    ShownValue offer =
        offerAt(node, new ShownValue.Key(text, meaning, needsRow ? rowIds.beside(node) : ""));
    boolean inPage = node.enclosing(ContentNode.Kind.ELEMENT) != null && !node.isXml();
    if (meaning.isPrimaryKey() && !inRow && !inPage && offer.nodes.size() == 1) {
      offer.fields = ResponseEvidence.fieldsBeside(node, tree);
    }
    offer.inRow |= inRow;
    offer.echo = echo;
    offer.inBody |= node.root().kind() == ContentNode.Kind.BODY;
    offer.personal |= node.kind() == ContentNode.Kind.HIDDEN || (token && !inRow);
    offer.besideTypedText |= isBesideTypedText(node);
    if (RecordedRequest.isWrite(request.record()) && status < 400 && !inRow && !echo && !inPage) {
      offer.issued = true;
      offer.primary |=
          !offer.inBody
              || node.kind() == ContentNode.Kind.BODY
              || meaning.noun().equals(request.resource().noun().noun());
    }
  }

  private boolean isDistinctive(ContentNode node, ValueMeaning meaning) {
    String text = node.text();
    return switch (meaning.role()) {
      case VALIDATOR -> false;
      case TOKEN -> text.length() >= ValueShapes.SHORTEST_DISTINCTIVE;
      case ID, OTHER -> ValueShapes.isDistinctive(text) && (!isUrl(node) || text.endsWith("="));
    };
  }

  private ShownValue offerAt(ContentNode node, ShownValue.Key key) {
    ShownValue offer = offers.computeIfAbsent(key, ShownValue::new);
    offer.nodes.add(node.index());
    offer.distinctive |= isDistinctive(node, key.meaning());
    return offer;
  }

  private boolean isBesideTypedText(ContentNode value) {
    ContentNode around = value.listItem();
    if (around == null) {
      // Without a list, the link itself, or the object, must show it.
      around = value.parent();
      while (around != null && around.hasText()) {
        around = around.parent();
      }
    }
    return around != null && aroundTypedText.get(around.index());
  }
}
