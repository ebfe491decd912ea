package dev.hrrs.diff.report;

import dev.hrrs.diff.DiffSummary;

/** The forms of a comparison's result. */
public final class DiffReports {

  private DiffReports() {}

  public static String text(DiffSummary summary) {
    return DiffText.of(summary);
  }

  public static String json(DiffSummary summary) {
    return DiffJson.of(summary);
  }

  public static String junit(DiffSummary summary) {
    return DiffJunit.of(summary);
  }

  public static String html(DiffSummary summary) {
    return DiffPage.of(summary);
  }
}
