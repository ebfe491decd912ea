/** Keeps the cookies that a target sets, and sends them back as a browser would. */
@NullMarked
package dev.hrrs.replayer.internal.cookies;

import org.jspecify.annotations.NullMarked;
