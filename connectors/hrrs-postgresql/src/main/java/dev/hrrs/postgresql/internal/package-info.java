/** Where the PostgreSQL protocol and its format of bodies plug in. */
@NullMarked
package dev.hrrs.postgresql.internal;

import org.jspecify.annotations.NullMarked;
