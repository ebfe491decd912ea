/** Replays the sessions of a recording as tests. */
@NullMarked
package dev.hrrs.junit;

import org.jspecify.annotations.NullMarked;
