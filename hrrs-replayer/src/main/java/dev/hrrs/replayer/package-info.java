/** Sends recorded requests to a target on a schedule, and measures the answers. */
@NullMarked
package dev.hrrs.replayer;

import org.jspecify.annotations.NullMarked;
