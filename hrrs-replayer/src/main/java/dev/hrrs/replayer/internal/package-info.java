/**
 * One run of a replay: feeding records to the sender on time, and passing on what comes back. Not
 * API.
 */
@NullMarked
package dev.hrrs.replayer.internal;

import org.jspecify.annotations.NullMarked;
