package dev.hrrs.rules.internal.redact;

import dev.hrrs.rules.spi.TrackedRule;
import org.jspecify.annotations.Nullable;

/**
 * Why a value is to be replaced.
 *
 * @param rule null if no rule that was given asks for it, so that it only goes into the audit
 * @param kind what it is counted as, with no part of the value
 * @param strength how much a person, rather than a generator, may have made of it
 */
record ReplacementReason(
    @Nullable TrackedRule rule, String kind, SecretName.Strength strength, boolean personal) {}
