/** Collects the instances' answers to each request, judges them, and tells findings from noise. */
@NullMarked
package dev.hrrs.diff.internal;

import org.jspecify.annotations.NullMarked;
