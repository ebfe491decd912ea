/**
 * The Base64 line format: the original HRRS's two layouts, and the tagged fields that we add to the
 * later one.
 */
@NullMarked
package dev.hrrs.records.internal.base64;

import org.jspecify.annotations.NullMarked;
