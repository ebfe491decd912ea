package dev.hrrs.rules.spi;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.rules.BodyLimits;
import dev.hrrs.rules.internal.redact.RedactionAudit;
import dev.hrrs.rules.internal.redact.RedactionContext;
import dev.hrrs.rules.internal.redact.RedactionTargets;
import dev.hrrs.rules.internal.redact.Redactor;
import java.util.List;
import java.util.Map;

/** Counts what redaction of credentials and personal data would find in records. */
public final class SecretSearch {
  private final RedactionAudit audit = new RedactionAudit(true);
  private final RedactionContext redaction;
  private final Redactor redactor;

  public SecretSearch(BodyLimits limits, List<byte[]> descriptorSets) {
    RedactionTargets everything = new RedactionTargets();
    descriptorSets.forEach(everything::addDescriptors);
    List.of("credentials", "pii").forEach(kind -> everything.add(new TrackedRule("redact", kind)));
    redaction =
        new RedactionContext(
            everything, new byte[1], limits, Runtime.getRuntime().maxMemory() / 8, audit);
    redactor = redaction.newRedactor();
  }

  /** Returns the record with pseudonyms for what was found. */
  public HttpRequestRecord search(HttpRequestRecord record) {
    return redactor.redact(record);
  }

  /** The values that look like secrets, by place. */
  public Map<String, Long> secrets() {
    return audit.left();
  }

  public Map<String, Long> presumedPseudonyms() {
    return audit.presumedPseudonyms();
  }

  /** The bodies that could not be read, by reason. */
  public Map<String, Long> unsearchedBodies() {
    return redaction.removedBodies();
  }
}
