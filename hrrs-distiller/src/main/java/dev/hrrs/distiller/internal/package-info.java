/** How pipelines find the script engine. */
@NullMarked
package dev.hrrs.distiller.internal;

import org.jspecify.annotations.NullMarked;
