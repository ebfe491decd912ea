package dev.hrrs.net.spi.http;

/** Which HTTP a request goes in. */
public enum HttpVersion {
  HTTP_1,
  /** Without TLS, this is h2c with no upgrade. */
  HTTP_2,
  /** HTTP/2 where TLS offers it or the server speaks nothing else, and otherwise HTTP/1.1. */
  ANY
}
