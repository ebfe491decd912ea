package dev.hrrs.pcap.internal;

/** One TCP segment, or a datagram of UDP. The decoder fills the same object again for each. */
final class TcpSegment {
  static final int FIN = 0x01;
  static final int SYN = 0x02;
  static final int RST = 0x04;
  static final int PSH = 0x08;
  static final int ACK = 0x10;

  IpAddress source = new IpAddress(0, 0);
  IpAddress destination = source;
  int sourcePort;
  int destinationPort;
  int sequence;
  int acknowledged;
  int flags;
  int hopLimit;
  byte[] bytes = new byte[0];
  int optionsStart;
  int start;
  int end;

  /** The payload's bytes that were not captured. */
  int missing;

  boolean isDatagram;

  long micros;

  boolean has(int flag) {
    return (flags & flag) != 0;
  }
}
