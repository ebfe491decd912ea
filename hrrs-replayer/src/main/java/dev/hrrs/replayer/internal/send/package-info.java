/** Puts requests on the wire exactly as recorded, on HttpCore's non-blocking reactor. */
@NullMarked
package dev.hrrs.replayer.internal.send;

import org.jspecify.annotations.NullMarked;
