/**
 * What a framework's filter records through: settings, selection, memory and counters. It is shared
 * between our modules, and is outside the compatibility promise.
 */
@NullMarked
package dev.hrrs.recorder.spi;

import org.jspecify.annotations.NullMarked;
