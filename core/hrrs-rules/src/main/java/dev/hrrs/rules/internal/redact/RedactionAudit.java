package dev.hrrs.rules.internal.redact;

import dev.hrrs.content.spi.tree.ContentNode;
import dev.hrrs.content.spi.tree.FieldName;
import dev.hrrs.content.spi.tree.ValueShapes;
import dev.hrrs.rules.spi.PseudonymShapes;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Pattern;

/** What redaction replaced, and what still looks like a secret. It holds names, and no values. */
public final class RedactionAudit {
  private static final int MAX_KINDS = 1000;
  private static final int LONGEST_NAME = 60;
  private static final Pattern NAME = Pattern.compile("[\\p{L}_.:$\\[\\] -]*+");
  private static final Pattern RANDOM_RUN = Pattern.compile("[A-Za-z0-9]{16,}+");
  private static final Pattern TOKEN_CHARACTERS = Pattern.compile("[\\w+/-]{24,512}+=*+");

  /** The long random values that are public by design. */
  private static final Pattern PUBLIC =
      Pattern.compile(
          "(?:^|"
              + " )(?:\\w*ids?|uuid|guid|sha|md|hash\\w*|digest|checksum|fingerprint|etag|match|integrity|version|v|rev|revision|commit|ref|cursor|after|before|next|trace\\w*|baggage|state|challenge|websocket|boundary|public|pub|thumbprint|n|x|y|t|c|ray|name|slug|path)(?:"
              + " |$)");

  /** What a value is, as far as can be told without the key. */
  enum Likeness {
    PLAIN,
    /** A number or a UUID, whose pseudonym is another. */
    UNDECIDED,
    PSEUDONYM
  }

  /** One value that was found. {@code claim.rule()} is null if it was left. */
  record Finding(ReplacementReason claim, Likeness likeness) {}

  private final Map<String, Long> replaced = new TreeMap<>();
  private final Map<String, Long> left = new TreeMap<>();
  private final Map<ReplacementReason, Long> undecided = new HashMap<>();
  private boolean sawPseudonym;
  private boolean sawPersonalPseudonym;
  private final boolean countsRecords;

  /**
   * While it {@code inspects}, all that a rule would replace counts as left, once in each record.
   */
  public RedactionAudit(boolean inspects) {
    this.countsRecords = inspects;
  }

  boolean onlySearches() {
    return countsRecords;
  }

  static String placeOf(ContentNode node, String name) {
    return switch (node.kind()) {
      case COOKIE -> "cookie values";
      case SEGMENT -> "tokens in paths";
      case WORD -> "tokens in text";
      case HEADER -> "header " + name;
      default -> "field " + name;
    };
  }

  /** Whether a value under a harmless name is long and random, as a token is. */
  static boolean isSuspect(ContentNode node) {
    String value = node.text();
    boolean field =
        switch (node.kind()) {
          case PARAMETER, HEADER, HIDDEN, VALUE, LITERAL ->
              value.length() >= 24 && !node.name().isEmpty();
          default -> false;
        };
    return field
        && SecretShapes.hasLongRun(value)
        && TOKEN_CHARACTERS.matcher(value).matches()
        && !value.startsWith("/")
        && RANDOM_RUN
            .matcher(PseudonymShapes.removeFrom(value))
            .results()
            .anyMatch(run -> ValueShapes.hasDigit(run.group()) && ValueShapes.isRandom(run.group()))
        && !PUBLIC.matcher(String.join(" ", FieldName.words(node.name()))).find();
  }

  synchronized void add(List<Finding> findings) {
    for (Finding finding : countsRecords ? new HashSet<>(findings) : findings) {
      ReplacementReason claim = finding.claim();
      if (finding.likeness() == Likeness.PSEUDONYM) {
        sawPseudonym = true;
        sawPersonalPseudonym |= claim.personal();
      }
      if (claim.rule() != null && !countsRecords) {
        count(replaced, claim.kind(), 1);
      } else if (finding.likeness() == Likeness.PLAIN
          || (finding.likeness() == Likeness.UNDECIDED
              && undecided.size() >= MAX_KINDS
              && !undecided.containsKey(claim))) {
        count(left, claim.kind(), 1);
      } else if (finding.likeness() == Likeness.UNDECIDED) {
        undecided.merge(claim, 1L, Long::sum);
      }
    }
  }

  private static void count(Map<String, Long> counts, String kind, long more) {
    String shown = counts.containsKey(kind) ? kind : withoutValues(kind);
    counts.merge(
        counts.size() < MAX_KINDS || counts.containsKey(shown) ? shown : "other", more, Long::sum);
  }

  /**
   * A name may itself be data, so one that is more than words is shown by its first word at most.
   */
  private static String withoutValues(String kind) {
    if (!kind.startsWith("field ") && !kind.startsWith("header ")) {
      return kind;
    }
    int start = kind.indexOf(' ') + 1;
    String name = kind.substring(start);
    if (name.length() <= LONGEST_NAME
        && NAME.matcher(name).matches()
        && !ValueShapes.isRandom(name)) {
      return kind;
    }
    String first =
        FieldName.words(name).stream()
            .findFirst()
            .filter(word -> word.length() <= 10 && SecretName.of(word).isSecret())
            .orElse("");
    return kind.substring(0, start) + first + "*";
  }

  public synchronized Map<String, Long> replaced() {
    return new TreeMap<>(replaced);
  }

  /** A number or a UUID is taken for a pseudonym only in a recording that has others. */
  public synchronized Map<String, Long> left() {
    Map<String, Long> all = new TreeMap<>(left);
    undecided.forEach(
        (claim, count) -> {
          if (!(claim.personal() ? sawPersonalPseudonym : sawPseudonym)) {
            count(all, claim.kind(), count);
          }
        });
    return all;
  }

  /** The places whose values {@link #left} took for pseudonyms. */
  public synchronized Map<String, Long> presumedPseudonyms() {
    Map<String, Long> all = new TreeMap<>();
    undecided.forEach(
        (claim, count) -> {
          if (claim.personal() ? sawPersonalPseudonym : sawPseudonym) {
            count(all, claim.kind(), count);
          }
        });
    return all;
  }
}
