/** Chooses the servlet requests to copy, and calls the filter's hooks. */
@NullMarked
package dev.hrrs.servlet.internal;

import org.jspecify.annotations.NullMarked;
