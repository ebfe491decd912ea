/**
 * HTTP clients and servers, whose exchanges look the same in every version. It is shared between
 * our modules, and is outside the compatibility promise.
 */
@NullMarked
package dev.hrrs.net.spi.http;

import org.jspecify.annotations.NullMarked;
