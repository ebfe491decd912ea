package dev.hrrs.diff.internal.parts;

/**
 * A request or a response in the form in which it is compared.
 *
 * @param date its {@code Date} header, which is no part of {@code headers}; empty if it has none
 * @param target a request's path and query
 */
public record ComparedMessage(
    Part status, Part headers, ComparedBody body, String date, Part target) {}
