/** When each request is due. It is pure arithmetic on elapsed time, so nothing drifts. Not API. */
@NullMarked
package dev.hrrs.replayer.internal.schedule;

import org.jspecify.annotations.NullMarked;
