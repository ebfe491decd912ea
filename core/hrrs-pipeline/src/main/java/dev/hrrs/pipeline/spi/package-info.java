/**
 * The parts of a pipeline, for the commands that drive one themselves. It is shared between our
 * modules, and is outside the compatibility promise.
 */
@NullMarked
package dev.hrrs.pipeline.spi;

import org.jspecify.annotations.NullMarked;
