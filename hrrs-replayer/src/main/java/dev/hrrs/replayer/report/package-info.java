/** Views of a replay: JMeter's JTL files, Dropwizard's timers, and the summary. */
@NullMarked
package dev.hrrs.replayer.report;

import org.jspecify.annotations.NullMarked;
