/** Finds where sessions first left the recording, and says why, without any secret. */
@NullMarked
package dev.hrrs.replayer.internal.divergence;

import org.jspecify.annotations.NullMarked;
