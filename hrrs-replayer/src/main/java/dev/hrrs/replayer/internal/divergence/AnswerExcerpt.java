package dev.hrrs.replayer.internal.divergence;

import dev.hrrs.api.Headers;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.Payload;
import dev.hrrs.api.RecordedResponse;
import dev.hrrs.api.spi.HttpSyntax;
import dev.hrrs.content.spi.coding.BodyKind;
import dev.hrrs.content.spi.coding.ContentCodings;
import dev.hrrs.content.spi.coding.Escaping;
import dev.hrrs.content.spi.tree.ContentNode;
import dev.hrrs.content.spi.tree.FieldName;
import dev.hrrs.content.spi.tree.MessageTree;
import dev.hrrs.content.spi.tree.ValueShapes;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The start of what a live answer says, as a person would read it, and without secrets. */
final class AnswerExcerpt {
  private static final int LENGTH = 240;
  private static final int READ_BYTES = 64 << 10;
  private static final String HIDDEN = "***";
  private static final Pattern WORD = Pattern.compile("[^\\s\"'<>(){}\\[\\],;:&?]++");
  private static final Pattern NAME_AND_NEXT_WORD =
      Pattern.compile(
          "([\\w-]++)(?=([\"'\\]]?+ ?+[=:|]?+>?+ ?+[\"']?+)(?:(?i:bearer|basic)"
              + " )?([^\\s\"',;&]++))");
  private static final int MAX_SECRETS = 1000;
  private static final int MASKED_CHARS = 2000;

  private AnswerExcerpt() {}

  static String of(
      RecordedResponse live, List<HttpRequestRecord> requests, Collection<String> given) {
    Headers headers = live.headers();
    Payload start = Payload.adopt(ContentCodings.decodeStart(headers, live.payload(), READ_BYTES));
    MessageTree tree = MessageTree.of(headers.without("Content-Encoding"), start);
    Set<String> secrets =
        new TreeSet<>(
            Comparator.comparingInt(String::length)
                .reversed()
                .thenComparing(Comparator.naturalOrder()));
    secrets.addAll(given);
    addSecrets(tree, secrets);
    requests.forEach(request -> addSecrets(MessageTree.of(request), secrets));
    String text =
        BodyKind.of(headers.first("Content-Type")) == BodyKind.HTML && tree.bodyText().contains("<")
            ? visibleText(tree)
            : tree.bodyText();
    for (String secret : secrets) {
      for (Escaping spelling :
          secret.length() < 3 ? List.<Escaping>of() : List.of(Escaping.values())) {
        text = text.replace(spelling.encode(secret), HIDDEN);
      }
    }
    text = text.strip().replaceAll("\\s+", " ");
    text = maskNamedValues(text.substring(0, Math.min(text.length(), MASKED_CHARS)));
    text =
        WORD.matcher(text)
            .replaceAll(
                word ->
                    mayBeSecret(word.group()) ? HIDDEN : Matcher.quoteReplacement(word.group()));
    return text.length() <= LENGTH ? text : text.substring(0, LENGTH) + "...";
  }

  /** In a sentence, the word after "password" is none. After a sign, or DB_PASSWORD, it is. */
  private static String maskNamedValues(String text) {
    StringBuilder out = new StringBuilder();
    int copied = 0;
    for (Matcher found = NAME_AND_NEXT_WORD.matcher(text); found.find(); ) {
      boolean assigned = !found.group(2).isBlank() || !found.group(1).matches("\\p{L}\\p{Ll}*");
      if (found.start(3) >= copied && assigned && FieldName.of(found.group(1)).secret()) {
        out.append(text, copied, found.start(3)).append(HIDDEN);
        copied = found.end(3);
      }
    }
    return out.append(text, copied, text.length()).toString();
  }

  private static boolean isSecret(ContentNode value) {
    for (ContentNode node = value; node != null; node = node.parent()) {
      if (node.kind() != ContentNode.Kind.SEGMENT
          && node.kind() != ContentNode.Kind.ELEMENT
          && FieldName.of(node.name()).secret()) {
        return true;
      }
    }
    return false;
  }

  /** Such as that of a card, an account or a phone, however it is spaced. */
  private static boolean isLongNumber(ContentNode node) {
    return node.text().length() < 40
        && node.root().kind() != ContentNode.Kind.HEADER
        && node.text().chars().filter(Character::isDigit).count() >= 9
        && !ValueShapes.isTime(node.text());
  }

  private static boolean mayBeSecret(String word) {
    return word.indexOf('@') > 0
        || ValueShapes.isDistinctive(word.replaceFirst("^\\p{L}+=(?=\\d{1,4}$)", ""));
  }

  private static void addSecrets(MessageTree tree, Set<String> secrets) {
    for (ContentNode node : tree.nodes()) {
      if (node.kind() == ContentNode.Kind.COOKIE
          || (secrets.size() < MAX_SECRETS && isLongNumber(node))
          || (node.hasText() && secrets.size() < MAX_SECRETS && isSecret(node))) {
        secrets.add(node.text());
        String basic =
            node.name().equals("authorization") ? HttpSyntax.basicCredentials(node.text()) : null;
        if (basic != null) {
          secrets.add(basic.substring(basic.indexOf(':') + 1));
        }
      }
    }
  }

  /** Menus come first on most pages, and say nothing of what went wrong. */
  private static String visibleText(MessageTree page) {
    StringBuilder text = new StringBuilder();
    for (int i = 0; i < page.nodes().size(); ) {
      ContentNode node = page.nodes().get(i);
      boolean skipped = node.kind() == ContentNode.Kind.ELEMENT && NOT_PROSE.contains(node.name());
      if (node.kind() == ContentNode.Kind.TEXT) {
        text.append(node.text()).append(' ');
      }
      i =
          skipped
                  || node.kind() == ContentNode.Kind.TEXT
                  || node.kind() == ContentNode.Kind.ATTRIBUTE
              ? node.end()
              : i + 1;
    }
    return text.toString();
  }

  private static final Set<String> NOT_PROSE =
      Set.of("script", "nav", "a", "select", "button", "textarea", "noscript", "svg");
}
