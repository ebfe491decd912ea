/** Whole records in a table of ours, or their fields in the user's. */
@NullMarked
package dev.hrrs.jdbc.internal;

import org.jspecify.annotations.NullMarked;
