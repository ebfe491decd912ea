/** What {@code --metrics-listen} serves. */
@NullMarked
package dev.hrrs.cli.internal.metrics;

import org.jspecify.annotations.NullMarked;
