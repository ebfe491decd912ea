/**
 * From a finished request to the output: bounded memory, the writing thread, and the counts. Not
 * API.
 */
@NullMarked
package dev.hrrs.servlet.internal.pipeline;

import org.jspecify.annotations.NullMarked;
