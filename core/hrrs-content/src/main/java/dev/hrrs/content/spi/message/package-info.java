/**
 * Where the formats of other protocols than HTTP plug in. It is shared between our modules, and is
 * outside the compatibility promise.
 */
@NullMarked
package dev.hrrs.content.spi.message;

import org.jspecify.annotations.NullMarked;
