/** The notation of telegram layouts, and the reading of bytes by one. */
@NullMarked
package dev.hrrs.telegram.internal;

import org.jspecify.annotations.NullMarked;
