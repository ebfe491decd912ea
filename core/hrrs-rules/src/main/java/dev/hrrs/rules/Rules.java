package dev.hrrs.rules;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.hrrs.api.Direction;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.RecordRejectedException;
import dev.hrrs.api.RecordTransformer;
import dev.hrrs.api.spi.Text;
import dev.hrrs.content.spi.coding.BodyText;
import dev.hrrs.rules.internal.redact.RedactionAudit;
import dev.hrrs.rules.internal.redact.RedactionContext;
import dev.hrrs.rules.internal.redact.RedactionTargets;
import dev.hrrs.rules.internal.redact.Redactor;
import dev.hrrs.rules.internal.select.RewriteRules;
import dev.hrrs.rules.internal.select.SelectionRules;
import dev.hrrs.rules.spi.SafeRegex;
import dev.hrrs.rules.spi.TrackedRule;
import dev.hrrs.streams.spi.LruMap;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Selects, rewrites and redacts records, in that order. Rules have the names of the commands'
 * flags, without the dashes. For one thread at a time.
 */
public final class Rules implements RecordTransformer {
  /** Holds the key of the pseudonyms, unless a file does. */
  public static final String KEY_VARIABLE = "HRRS_REDACT_KEY";

  /** What {@link Builder#add} takes. */
  public static final List<String> NAMES =
      Stream.of(
              SelectionRules.NAMES,
              RewriteRules.NAMES,
              List.of("redact", "redact-allow-type", "redact-key-file", "descriptors"))
          .flatMap(List::stream)
          .toList();

  private final List<TrackedRule> all;
  private final SelectionRules selection;

  /** The latest requests that were left out, whose outgoing calls go with them. */
  private final Map<String, Boolean> leftOut = new LruMap<>(20_000);

  private final RewriteRules rewriting;
  private final @Nullable RedactionContext redaction;

  private final @Nullable Redactor redactor;

  private Rules(Builder builder) {
    all = List.copyOf(builder.all);
    selection = builder.selection;
    rewriting = builder.rewriting;
    redaction =
        builder.targets.isEmpty()
            ? null
            : new RedactionContext(
                builder.targets,
                builder.key(),
                builder.limits,
                builder.secretMemory,
                builder.audits ? new RedactionAudit(false) : null);
    redactor = redaction == null ? null : redaction.newRedactor();
  }

  public static Builder builder() {
    return new Builder();
  }

  public boolean isEmpty() {
    return all.isEmpty();
  }

  @Override
  public List<HttpRequestRecord> transform(HttpRequestRecord record)
      throws RecordRejectedException {
    HttpRequestRecord kept = selectAndRewrite(record);
    return kept == null ? List.of() : List.of(redactAndSet(kept));
  }

  /**
   * The first half of {@link #transform}, for those who have a step of their own to put in between.
   * Null leaves the record out.
   */
  public @Nullable HttpRequestRecord selectAndRewrite(HttpRequestRecord record)
      throws RecordRejectedException {
    return guarded(
            () ->
                keeps(record)
                    ? Optional.of(rewriting.rewrite(record))
                    : Optional.<HttpRequestRecord>empty())
        .orElse(null);
  }

  private boolean keeps(HttpRequestRecord record) {
    if (record.direction() == Direction.OUTGOING && record.parent() != null) {
      return !leftOut.containsKey(record.parent());
    }
    boolean kept = selection.keeps(record);
    if (!kept) {
      leftOut.put(record.id(), true);
    }
    return kept;
  }

  /** The second half. The values that rules set come last, so that they are not redacted. */
  public HttpRequestRecord redactAndSet(HttpRequestRecord record) throws RecordRejectedException {
    return rewriting.set(redact(record));
  }

  /** Redaction alone. */
  public HttpRequestRecord redact(HttpRequestRecord record) throws RecordRejectedException {
    if (redactor == null) {
      return record;
    }
    synchronized (redactor) {
      return guarded(() -> redactor.redact(record));
    }
  }

  /** {@link #redactAndSet} for another thread, which then does not wait for this one. */
  public RecordTransformer forkRedaction() {
    Redactor own = redaction == null ? null : redaction.newRedactor();
    return record ->
        List.of(rewriting.set(own == null ? record : guarded(() -> own.redact(record))));
  }

  /**
   * For a first pass, on any one thread. It changes no record, and remembers their secrets, so that
   * a copy is also replaced in the records before the one that shows it to be a secret.
   */
  public RecordTransformer forkLearning() {
    Redactor own = redaction == null ? null : redaction.newRedactor();
    return record ->
        guarded(
            () -> {
              if (own != null) {
                own.learn(record);
              }
              return List.of(record);
            });
  }

  public boolean redacts() {
    return redaction != null;
  }

  private static <T> T guarded(Supplier<T> step) throws RecordRejectedException {
    try {
      return step.get();
    } catch (SafeRegex.TooSlowException slow) {
      throw new RecordRejectedException(Text.cause(slow));
    }
  }

  @Override
  public boolean isFinished() {
    return selection.isFinished();
  }

  /**
   * Starts {@code limit} and {@code max-per-second} afresh, for another pass over the same input.
   */
  public void restart() {
    selection.restart();
    leftOut.clear();
  }

  /** The rules that have matched nothing so far, as they were given. */
  public List<String> unmatched() {
    return all.stream().filter(rule -> !rule.hasMatched()).map(TrackedRule::toString).toList();
  }

  /** How many bodies redaction has removed, or replaced with stand-ins, by reason. */
  public Map<String, Long> removedBodies() {
    return redaction == null ? Map.of() : redaction.removedBodies();
  }

  /** What was replaced and what was left is counted only after {@link Builder#audit}. */
  public RedactionSummary redactionSummary() {
    return redaction == null
        ? new RedactionSummary(Map.of(), Map.of(), Map.of(), 0, false)
        : redaction.summarize();
  }

  /** Collects rules. It builds once. */
  public static final class Builder {
    private static final Pattern NEXT_REDACTION =
        Pattern.compile(
            "\\R|,(?=\\s*((credentials|pii)\\s*(,|$)|(header|param|cookie|json|regex):))");

    private final List<TrackedRule> all = new ArrayList<>();
    private final SelectionRules selection = new SelectionRules();
    private final RewriteRules rewriting = new RewriteRules();
    private final RedactionTargets targets = new RedactionTargets();
    private BodyLimits limits = BodyLimits.DEFAULTS;
    private byte @Nullable [] key;
    private long secretMemory = 5 << 20;
    private boolean audits;

    private Builder() {}

    /**
     * Such as {@code add("http-allow-url", "^/api/")}. An invalid value throws an
     * IllegalArgumentException.
     */
    public Builder add(String name, String value) {
      TrackedRule rule = new TrackedRule(name, value);
      switch (name) {
        case "redact-key-file" -> {
          return key(readKey(Path.of(value)));
        }
        case "redact-allow-type" -> {
          targets.allowTypes(value);
          return this;
        }
        case "descriptors" -> {
          addDescriptors(Path.of(value));
          return this;
        }
        case "redact" -> targets.add(rule);
        default -> {
          if (SelectionRules.NAMES.contains(name)) {
            selection.add(rule);
          } else {
            rewriting.add(rule);
          }
        }
      }
      all.add(rule);
      return this;
    }

    /** One rule to a line. Those of {@code redact} may also be separated by commas. */
    public Builder addAll(String name, String values) {
      (name.equals("redact") ? NEXT_REDACTION.splitAsStream(values) : values.lines())
          .map(String::strip)
          .filter(value -> !value.isEmpty())
          .forEach(value -> add(name, value));
      return this;
    }

    /** With the same key, a value gets the same pseudonym in every run. */
    public Builder key(byte[] key) {
      if (key.length == 0) {
        throw new IllegalArgumentException("the redaction key is empty");
      }
      this.key = key.clone();
      return this;
    }

    public Builder limits(BodyLimits limits) {
      this.limits = limits;
      return this;
    }

    /** How many bytes the hashes of recent secrets may take; 5 MiB unless set. */
    public Builder secretMemory(long bytes) {
      secretMemory = bytes;
      return this;
    }

    /** Counts what is replaced, and also looks for the secrets that no rule asks for. */
    public Builder audit() {
      audits = true;
      return this;
    }

    private void addDescriptors(Path file) {
      try {
        targets.addDescriptors(Files.readAllBytes(file));
      } catch (IOException | IllegalArgumentException unreadable) {
        throw new IllegalArgumentException(file + ": " + Text.cause(unreadable), unreadable);
      }
    }

    public Rules build() {
      return new Rules(this);
    }

    private byte[] key() {
      String variable = System.getenv(KEY_VARIABLE);
      if (key != null || (variable != null && !variable.isBlank())) {
        return key != null ? key : requireNonNull(variable).strip().getBytes(UTF_8);
      }
      byte[] random = new byte[32];
      new SecureRandom().nextBytes(random);
      return random;
    }

    /** How an editor saved the file must not change the key. */
    private static byte[] readKey(Path file) {
      try (InputStream in = Files.newInputStream(file)) {
        return BodyText.decode(in.readNBytes(1 << 16), null).text().strip().getBytes(UTF_8);
      } catch (IOException unreadable) {
        throw new IllegalArgumentException(file + ": " + Text.cause(unreadable), unreadable);
      }
    }
  }
}
