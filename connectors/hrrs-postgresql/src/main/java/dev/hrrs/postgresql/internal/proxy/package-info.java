/** A proxy's side of a connection: TLS, the login, and requests that are held back. */
@NullMarked
package dev.hrrs.postgresql.internal.proxy;

import org.jspecify.annotations.NullMarked;
