/**
 * HTTP syntax, message text and counting, which the model itself needs. It is shared between our
 * modules, and is outside the compatibility promise.
 */
@NullMarked
package dev.hrrs.api.spi;

import org.jspecify.annotations.NullMarked;
