/**
 * Finds each value of a message in whatever encloses it, and puts a changed one back in that
 * encoding.
 */
@NullMarked
package dev.hrrs.rules.internal.values;

import org.jspecify.annotations.NullMarked;
