/** Sockets, timers and byte streams as inputs and outputs, with no protocol of ours on them. */
@NullMarked
package dev.hrrs.transport.internal.device;

import org.jspecify.annotations.NullMarked;
