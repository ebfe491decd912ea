/** External processes that speak GoReplay's middleware protocol. */
@NullMarked
package dev.hrrs.distiller.internal;

import org.jspecify.annotations.NullMarked;
