/**
 * Fixtures for the tests of the other modules: sample files, system packages and a scripted server.
 */
@NullMarked
package dev.hrrs.testing;

import org.jspecify.annotations.NullMarked;
