/**
 * Opens records by location: files, globs, directories, the standard streams, and stores on the
 * class path.
 */
@NullMarked
package dev.hrrs.records;

import org.jspecify.annotations.NullMarked;
