/**
 * Turns bytes into text and back: content codings, character sets and escapes. For HRRS's own
 * modules, and outside the compatibility promise.
 */
@NullMarked
package dev.hrrs.content.spi.coding;

import org.jspecify.annotations.NullMarked;
