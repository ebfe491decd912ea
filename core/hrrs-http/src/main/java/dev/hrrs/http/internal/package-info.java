/** HTTP/1 and HTTP/2 as bytes: in a capture, in a file and on a socket. */
@NullMarked
package dev.hrrs.http.internal;

import org.jspecify.annotations.NullMarked;
