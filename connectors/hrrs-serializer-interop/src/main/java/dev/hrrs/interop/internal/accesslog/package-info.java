/** Reads servers' access logs. Each dialect fills a {@code LogEntry}, which makes the record. */
@NullMarked
package dev.hrrs.interop.internal.accesslog;

import org.jspecify.annotations.NullMarked;
