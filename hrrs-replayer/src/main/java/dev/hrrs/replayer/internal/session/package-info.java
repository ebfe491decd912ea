/**
 * Finds the sessions of a recording, keeps their order, and swaps recorded values for the ones that
 * the target issues.
 */
@NullMarked
package dev.hrrs.replayer.internal.session;

import org.jspecify.annotations.NullMarked;
