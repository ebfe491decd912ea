/** Reads files and pipes: finding them, telling their format, and merging them by time. */
@NullMarked
package dev.hrrs.records.internal.read;

import org.jspecify.annotations.NullMarked;
