/**
 * The immutable record model, and the interfaces through which records are read, transformed and
 * written.
 */
@NullMarked
package dev.hrrs.api;

import org.jspecify.annotations.NullMarked;
