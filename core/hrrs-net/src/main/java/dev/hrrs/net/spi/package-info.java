/**
 * Listeners, connections, TLS and name resolution. A protocol plugs in as a {@link
 * dev.hrrs.net.spi.Protocol}. It is shared between our modules, and is outside the compatibility
 * promise.
 */
@NullMarked
package dev.hrrs.net.spi;

import org.jspecify.annotations.NullMarked;
