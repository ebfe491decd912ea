/** What the rules share with HRRS's other modules. It is outside the compatibility promise. */
@NullMarked
package dev.hrrs.rules.spi;

import org.jspecify.annotations.NullMarked;
