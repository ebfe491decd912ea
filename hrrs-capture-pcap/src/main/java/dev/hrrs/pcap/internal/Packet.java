package dev.hrrs.pcap.internal;

/** One captured frame. A source fills the same object again for each. */
final class Packet {
  byte[] bytes = new byte[0];
  int start;
  int end;

  /** How many bytes the snap length cut off. */
  int missing;

  int linkType;
  long micros;
}
