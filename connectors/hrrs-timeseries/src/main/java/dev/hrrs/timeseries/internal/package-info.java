/** Records as points and documents, for dashboards. */
@NullMarked
package dev.hrrs.timeseries.internal;

import org.jspecify.annotations.NullMarked;
