/**
 * Small parsers and counters that every HRRS module shares. Not API: it may change in any release.
 */
@NullMarked
package dev.hrrs.api.internal;

import org.jspecify.annotations.NullMarked;
