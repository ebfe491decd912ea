/** The thread that writes records. */
@NullMarked
package dev.hrrs.recorder.internal;

import org.jspecify.annotations.NullMarked;
