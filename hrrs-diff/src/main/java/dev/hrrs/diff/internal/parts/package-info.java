/** Reads messages into the parts that are compared. */
@NullMarked
package dev.hrrs.diff.internal.parts;

import org.jspecify.annotations.NullMarked;
