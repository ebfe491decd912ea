/** Selects, rewrites and redacts records, and names their sessions and routes. */
@NullMarked
package dev.hrrs.rules;

import org.jspecify.annotations.NullMarked;
