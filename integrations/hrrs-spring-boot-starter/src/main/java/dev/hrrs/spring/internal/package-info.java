/** Spring's HTTP clients and WebFlux, as the recorder and the stubs see them. */
@NullMarked
package dev.hrrs.spring.internal;

import org.jspecify.annotations.NullMarked;
