/** As much of SQL as it takes to fold literals, and to tell the columns that values belong to. */
@NullMarked
package dev.hrrs.postgresql.internal.sql;

import org.jspecify.annotations.NullMarked;
