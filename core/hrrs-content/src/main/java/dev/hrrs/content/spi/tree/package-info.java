/**
 * Reads a message into a tree through all its layers, and writes changed values back. For HRRS's
 * own modules, and outside the compatibility promise.
 */
@NullMarked
package dev.hrrs.content.spi.tree;

import org.jspecify.annotations.NullMarked;
