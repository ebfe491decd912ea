/** The rules that select and rewrite records. */
@NullMarked
package dev.hrrs.rules.internal.select;

import org.jspecify.annotations.NullMarked;
