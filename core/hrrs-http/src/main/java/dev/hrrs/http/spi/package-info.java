/**
 * HTTP messages, and reading them from a connection or a capture. It is shared between our modules,
 * and is outside the compatibility promise.
 */
@NullMarked
package dev.hrrs.http.spi;

import org.jspecify.annotations.NullMarked;
