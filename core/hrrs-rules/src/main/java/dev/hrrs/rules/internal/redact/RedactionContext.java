package dev.hrrs.rules.internal.redact;

import dev.hrrs.api.spi.ReasonCounts;
import dev.hrrs.content.spi.message.MessageFormat;
import dev.hrrs.rules.BodyLimits;
import dev.hrrs.rules.RedactionSummary;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.LongAdder;
import org.jspecify.annotations.Nullable;

/** What the threads of one run share: the rules, what has been learned, and the counts. */
public final class RedactionContext {
  final RedactionTargets targets;
  final BodyLimits limits;
  final KnownSecrets known;
  final PasswordFields passwordFields = new PasswordFields();
  final ReasonCounts removed = new ReasonCounts();
  final Map<MessageFormat, MessageFormat.Rewriter> rewriters = new ConcurrentHashMap<>();
  final LongAdder standIns = new LongAdder();

  /** Without one, only what the rules ask for is looked for. */
  final @Nullable RedactionAudit audit;

  private final byte[] key;

  public RedactionContext(
      RedactionTargets targets,
      byte[] key,
      BodyLimits limits,
      long memoryBytes,
      @Nullable RedactionAudit audit) {
    this.targets = targets;
    this.key = key.clone();
    this.limits = limits;
    this.known = new KnownSecrets(memoryBytes);
    this.audit = audit;
  }

  /** For one thread at a time. */
  public Redactor newRedactor() {
    return new Redactor(this, new Pseudonyms(key));
  }

  public Map<String, Long> removedBodies() {
    return removed.snapshot();
  }

  public RedactionSummary summarize() {
    return new RedactionSummary(
        audit == null ? Map.of() : audit.replaced(),
        audit == null ? Map.of() : audit.left(),
        removedBodies(),
        standIns.sum(),
        known.hasForgotten());
  }
}
