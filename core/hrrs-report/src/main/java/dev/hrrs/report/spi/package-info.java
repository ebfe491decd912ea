/**
 * The pages, charts and files that reports are made of. It is shared between our modules, and is
 * outside the compatibility promise.
 */
@NullMarked
package dev.hrrs.report.spi;

import org.jspecify.annotations.NullMarked;
