/**
 * Protocol Buffers and gRPC on the wire, without their library. Outside the compatibility promise.
 */
@NullMarked
package dev.hrrs.content.spi.protobuf;

import org.jspecify.annotations.NullMarked;
