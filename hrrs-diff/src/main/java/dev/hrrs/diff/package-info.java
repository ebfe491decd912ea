/** Replays records to several instances, and tells the candidate's real differences from noise. */
@NullMarked
package dev.hrrs.diff;

import org.jspecify.annotations.NullMarked;
