/**
 * What the inspect command shows of a recording. It is shared between our modules, and is outside
 * the compatibility promise.
 */
@NullMarked
package dev.hrrs.distiller.spi;

import org.jspecify.annotations.NullMarked;
