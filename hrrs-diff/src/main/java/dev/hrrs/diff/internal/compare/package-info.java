/** Finds how the parts of two messages differ, and which differences a second baseline explains. */
@NullMarked
package dev.hrrs.diff.internal.compare;

import org.jspecify.annotations.NullMarked;
