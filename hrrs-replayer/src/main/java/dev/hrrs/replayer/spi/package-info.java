/**
 * What diff, the proxies and the commands use of the replayer. It is shared between our modules,
 * and is outside the compatibility promise.
 */
@NullMarked
package dev.hrrs.replayer.spi;

import org.jspecify.annotations.NullMarked;
