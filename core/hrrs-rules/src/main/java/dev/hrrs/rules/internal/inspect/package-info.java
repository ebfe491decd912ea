/** Describes a recording, and shows one exchange as HTTP or as a command. */
@NullMarked
package dev.hrrs.rules.internal.inspect;

import org.jspecify.annotations.NullMarked;
