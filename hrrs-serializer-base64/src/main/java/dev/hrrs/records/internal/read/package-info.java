/**
 * Turns locations into one stream of records: finding files, telling their format, merging by time.
 * Not API.
 */
@NullMarked
package dev.hrrs.records.internal.read;

import org.jspecify.annotations.NullMarked;
