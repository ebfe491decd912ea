/**
 * GoReplay's messages as its Kafka topics hold them. It is shared between our modules, and is
 * outside the compatibility promise.
 */
@NullMarked
package dev.hrrs.interop.spi;

import org.jspecify.annotations.NullMarked;
