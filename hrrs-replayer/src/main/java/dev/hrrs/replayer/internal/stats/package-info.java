/** Folds samples into counts and histograms, in memory that does not grow with the run. Not API. */
@NullMarked
package dev.hrrs.replayer.internal.stats;

import org.jspecify.annotations.NullMarked;
