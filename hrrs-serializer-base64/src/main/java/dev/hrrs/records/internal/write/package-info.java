/** Puts records into files: staged or appended, gzipped, rotated and capped. Not API. */
@NullMarked
package dev.hrrs.records.internal.write;

import org.jspecify.annotations.NullMarked;
