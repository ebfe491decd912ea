/**
 * Trees of values, their differences, and what is learned from them. Only Responses and Rounds know
 * of HTTP.
 */
@NullMarked
package dev.hrrs.diff.internal;

import org.jspecify.annotations.NullMarked;
