/** The messages of the protocol, version 3, and the rounds that they form. */
@NullMarked
package dev.hrrs.postgresql.internal.wire;

import org.jspecify.annotations.NullMarked;
