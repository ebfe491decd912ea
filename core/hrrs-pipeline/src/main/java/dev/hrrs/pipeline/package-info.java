/** Runs inputs, stages and outputs from Java, as the commands do. */
@NullMarked
package dev.hrrs.pipeline;

import org.jspecify.annotations.NullMarked;
