/**
 * Readers and writers that queue, order, merge and split records, and the locations and units that
 * name them. It is shared between our modules, and is outside the compatibility promise.
 */
@NullMarked
package dev.hrrs.streams.spi;

import org.jspecify.annotations.NullMarked;
