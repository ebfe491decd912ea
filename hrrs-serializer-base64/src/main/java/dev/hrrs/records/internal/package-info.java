/** What reading and writing share: locations, formats, gzip members and text encodings. Not API. */
@NullMarked
package dev.hrrs.records.internal;

import org.jspecify.annotations.NullMarked;
