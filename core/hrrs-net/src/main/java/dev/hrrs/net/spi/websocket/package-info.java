/**
 * WebSocket frames, to and from messages. It is shared between our modules, and is outside the
 * compatibility promise.
 */
@NullMarked
package dev.hrrs.net.spi.websocket;

import org.jspecify.annotations.NullMarked;
