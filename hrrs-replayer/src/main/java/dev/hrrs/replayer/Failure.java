package dev.hrrs.replayer;

/**
 * Why a request got no complete response.
 *
 * @param cause the few words that it is counted under, such as {@code timeout}
 * @param detail what the network or the protocol said
 */
public record Failure(String cause, String detail) {}
