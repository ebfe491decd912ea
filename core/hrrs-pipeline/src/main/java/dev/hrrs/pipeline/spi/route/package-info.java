/**
 * Several runs in one process: the channels between them, their restarts, and the order in which
 * they stop.
 */
@NullMarked
package dev.hrrs.pipeline.spi.route;

import org.jspecify.annotations.NullMarked;
