/**
 * Puts requests on the wire exactly as recorded, on HttpCore's non-blocking stack with leased
 * endpoints. Not API.
 */
@NullMarked
package dev.hrrs.replayer.internal.send;

import org.jspecify.annotations.NullMarked;
