/**
 * Where other protocols than HTTP plug in, for the proxy, the replayer and packet capture. It is
 * shared between our modules, and is outside the compatibility promise.
 */
@NullMarked
package dev.hrrs.net.spi.message;

import org.jspecify.annotations.NullMarked;
