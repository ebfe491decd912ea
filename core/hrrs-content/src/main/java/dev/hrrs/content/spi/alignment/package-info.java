/**
 * Finds what stands in one tree where a value stands in another. For HRRS's own modules, and
 * outside the compatibility promise.
 */
@NullMarked
package dev.hrrs.content.spi.alignment;

import org.jspecify.annotations.NullMarked;
