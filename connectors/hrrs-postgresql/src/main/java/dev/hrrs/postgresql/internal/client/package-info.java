/** A client that logs in, and sends recorded rounds. */
@NullMarked
package dev.hrrs.postgresql.internal.client;

import org.jspecify.annotations.NullMarked;
