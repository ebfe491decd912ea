/** Rounds as SQL, parameters and rows: to show, to compare and to redact. */
@NullMarked
package dev.hrrs.postgresql.internal.content;

import org.jspecify.annotations.NullMarked;
