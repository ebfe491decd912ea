/**
 * Reads packet captures, from files and live, and reassembles their TCP connections into records.
 * Both are found as services.
 */
@NullMarked
package dev.hrrs.pcap.internal;

import org.jspecify.annotations.NullMarked;
