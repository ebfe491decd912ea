/**
 * Opening record files, and what other formats need to read and to append to them. It is shared
 * between our modules, and is outside the compatibility promise.
 */
@NullMarked
package dev.hrrs.records.spi;

import org.jspecify.annotations.NullMarked;
