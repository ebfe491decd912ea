/** The running recorder: its settings, its switch, and the choice of requests. Not API. */
@NullMarked
package dev.hrrs.servlet.internal;

import org.jspecify.annotations.NullMarked;
