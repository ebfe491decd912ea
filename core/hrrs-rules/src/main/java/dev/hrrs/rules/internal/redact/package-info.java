/** Finds secrets and personal data, and replaces them with keyed pseudonyms. */
@NullMarked
package dev.hrrs.rules.internal.redact;

import org.jspecify.annotations.NullMarked;
