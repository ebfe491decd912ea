package dev.hrrs.replayer;

/** Which HTTP requests are sent in. A gRPC call always goes in HTTP/2. */
public enum HttpVersions {
  /** HTTP/2 where a TLS server offers it, and otherwise HTTP/1.1. */
  NEGOTIATE,
  HTTP_1_1,
  /** Without TLS this is h2c, with no upgrade. */
  HTTP_2
}
