/** The compression of record files: gzip members and Zstandard frames. */
@NullMarked
package dev.hrrs.records.internal;

import org.jspecify.annotations.NullMarked;
