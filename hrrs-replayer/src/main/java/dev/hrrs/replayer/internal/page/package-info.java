/** What every report is made of: its file, and for HTML the page, its tables and its charts. */
@NullMarked
package dev.hrrs.replayer.internal.page;

import org.jspecify.annotations.NullMarked;
