/**
 * What runs on request threads: wrappers that copy what passes through them, and change nothing.
 * Not API.
 */
@NullMarked
package dev.hrrs.servlet.internal.capture;

import org.jspecify.annotations.NullMarked;
