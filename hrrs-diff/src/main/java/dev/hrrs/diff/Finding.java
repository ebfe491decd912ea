package dev.hrrs.diff;

/**
 * All the differences of one kind at one path in one group, with the first as an example.
 *
 * @param count in how many requests it was seen
 * @param curl repeats the example's request to the candidate
 */
public record Finding(
    String group,
    String path,
    String kind,
    long count,
    String baseline,
    String candidate,
    String record,
    String curl) {}
