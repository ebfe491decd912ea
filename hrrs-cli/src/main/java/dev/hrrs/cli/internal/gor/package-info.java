/** Turns GoReplay's command lines into routes, and runs those as GoReplay would. */
@NullMarked
package dev.hrrs.cli.internal.gor;

import org.jspecify.annotations.NullMarked;
