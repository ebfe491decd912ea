/** The readers of one direction of an HTTP/1 or HTTP/2 connection. */
@NullMarked
package dev.hrrs.http.internal;

import org.jspecify.annotations.NullMarked;
