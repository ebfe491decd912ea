/**
 * Benchmarks. Each starts its own servers on loopback, runs for a bounded time, and prints ratios
 * to a peer.
 */
@NullMarked
package dev.hrrs.benchmarks;

import org.jspecify.annotations.NullMarked;
