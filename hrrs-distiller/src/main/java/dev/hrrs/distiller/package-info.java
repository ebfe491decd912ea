/** Copies records from a reader to a writer, through transformers such as a JavaScript function. */
@NullMarked
package dev.hrrs.distiller;

import org.jspecify.annotations.NullMarked;
