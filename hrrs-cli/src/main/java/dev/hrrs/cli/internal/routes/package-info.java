/** A routes file: reading it, checking it, and the endpoint that controls its routes. */
@NullMarked
package dev.hrrs.cli.internal.routes;

import org.jspecify.annotations.NullMarked;
