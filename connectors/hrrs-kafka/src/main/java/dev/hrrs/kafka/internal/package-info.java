/**
 * The store {@code kafka://}: writing, reading ranges alone or in a group, and named recordings.
 */
@NullMarked
package dev.hrrs.kafka.internal;

import org.jspecify.annotations.NullMarked;
