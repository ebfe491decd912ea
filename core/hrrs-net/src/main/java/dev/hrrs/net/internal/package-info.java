/** HTTP/1 and HTTP/2 on a connection, and the steps that open one. */
@NullMarked
package dev.hrrs.net.internal;

import org.jspecify.annotations.NullMarked;
