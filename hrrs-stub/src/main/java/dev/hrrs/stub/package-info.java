/** A server that answers from a recording. */
@NullMarked
package dev.hrrs.stub;

import org.jspecify.annotations.NullMarked;
