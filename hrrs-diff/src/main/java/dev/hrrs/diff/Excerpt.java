package dev.hrrs.diff;

/**
 * A change amid what stands around it.
 *
 * @param lead what comes before it
 * @param baseline just what the baseline has in its place; empty if it was added
 * @param candidate just what the candidate has; empty if it is missing
 * @param trail what comes after it
 */
public record Excerpt(String lead, String baseline, String candidate, String trail) {}
