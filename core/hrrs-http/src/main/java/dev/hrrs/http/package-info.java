/** Certificates and trust, for whatever speaks TLS. */
@NullMarked
package dev.hrrs.http;

import org.jspecify.annotations.NullMarked;
