/** The flags, in the groups that the commands share. */
@NullMarked
package dev.hrrs.cli.internal.options;

import org.jspecify.annotations.NullMarked;
