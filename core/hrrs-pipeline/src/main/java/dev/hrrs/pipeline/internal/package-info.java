/** The middleware process, and the checks before a run. */
@NullMarked
package dev.hrrs.pipeline.internal;

import org.jspecify.annotations.NullMarked;
