/**
 * Reading and writing our own small JSON documents. It is shared between our modules, and is
 * outside the compatibility promise.
 */
@NullMarked
package dev.hrrs.content.spi.json;

import org.jspecify.annotations.NullMarked;
