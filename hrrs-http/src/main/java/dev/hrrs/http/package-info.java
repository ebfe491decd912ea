/** Turns the bytes of HTTP connections into messages and records, and records back into bytes. */
@NullMarked
package dev.hrrs.http;

import org.jspecify.annotations.NullMarked;
