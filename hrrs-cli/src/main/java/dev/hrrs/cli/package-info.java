/** The commands. Only this module parses arguments, prints, or exits. */
@NullMarked
package dev.hrrs.cli;

import org.jspecify.annotations.NullMarked;
