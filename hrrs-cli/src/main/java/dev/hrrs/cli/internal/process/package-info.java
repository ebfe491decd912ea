/** What a command needs of its process: arguments, the console, signals and the exit code. */
@NullMarked
package dev.hrrs.cli.internal.process;

import org.jspecify.annotations.NullMarked;
