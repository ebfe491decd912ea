package dev.hrrs.pcap.internal;

import java.net.InetAddress;
import java.net.UnknownHostException;
import java.nio.ByteBuffer;

/** An IP address as two numbers. One of version 4 is held as IPv6 maps it. */
record IpAddress(long high, long low) {
  static IpAddress of4(int address) {
    return new IpAddress(0, 0xffff_0000_0000L | Integer.toUnsignedLong(address));
  }

  InetAddress toInet() {
    try {
      return InetAddress.getByAddress(ByteBuffer.allocate(16).putLong(high).putLong(low).array());
    } catch (UnknownHostException impossible) {
      throw new IllegalStateException(impossible);
    }
  }
}
