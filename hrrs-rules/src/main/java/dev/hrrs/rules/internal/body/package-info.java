/** Turns bodies into text and back: content codings and character sets. */
@NullMarked
package dev.hrrs.rules.internal.body;

import org.jspecify.annotations.NullMarked;
