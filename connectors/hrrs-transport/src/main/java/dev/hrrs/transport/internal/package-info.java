/** The stores {@code tcp://} and {@code mirror://}. */
@NullMarked
package dev.hrrs.transport.internal;

import org.jspecify.annotations.NullMarked;
