/**
 * Listening sockets, and the targets that connections go to. It is shared between our modules, and
 * is outside the compatibility promise.
 */
@NullMarked
package dev.hrrs.net.spi;

import org.jspecify.annotations.NullMarked;
