/** Raw TCP: messages that only their framing tells apart. */
@NullMarked
package dev.hrrs.net.internal.raw;

import org.jspecify.annotations.NullMarked;
