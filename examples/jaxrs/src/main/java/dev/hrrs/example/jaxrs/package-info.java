/** A JAX-RS application that registers the filter and its endpoint in code. */
@NullMarked
package dev.hrrs.example.jaxrs;

import org.jspecify.annotations.NullMarked;
