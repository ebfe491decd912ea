package dev.hrrs.content.spi.json;

import dev.hrrs.api.spi.Text;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * The calls that one request has caused, beside those that were recorded. Stubs write it, and a
 * comparison reads it.
 *
 * @param recorded the label of each recorded call
 * @param untied how many calls were made meanwhile that no request is known to have caused
 * @param untiedUnanswered how many of those had no recorded answer
 */
public record CallReport(
    List<String> recorded, List<Call> made, long untied, long untiedUnanswered) {
  /**
   * A record may have, in this field, a report of the calls that are expected of it in place of the
   * recorded ones.
   */
  public static final String EXPECTED = "expectedCalls";

  /**
   * One call.
   *
   * @param label its method, host and path, with ids folded
   * @param deviations from the recorded call that it matched, or else from the nearest
   */
  public record Call(String label, boolean answered, List<Deviation> deviations) {}

  /**
   * One value that is not as recorded.
   *
   * @param allowed it is a clock or a fresh id
   */
  public record Deviation(String path, String recorded, String live, boolean allowed) {
    @Override
    public String toString() {
      return path + " is " + live + ", recorded " + recorded;
    }
  }

  public String toJson() {
    return Json.value(
        Map.of(
            "recorded",
            recorded,
            "untied",
            untied,
            "untiedUnanswered",
            untiedUnanswered,
            "made",
            made.stream()
                .map(
                    call ->
                        Map.of(
                            "label",
                            call.label(),
                            "answered",
                            call.answered(),
                            "deviations",
                            call.deviations().stream()
                                .map(
                                    each ->
                                        Map.of(
                                            "path",
                                            each.path(),
                                            "recorded",
                                            each.recorded(),
                                            "live",
                                            each.live(),
                                            "allowed",
                                            each.allowed()))
                                .toList()))
                .toList()));
  }

  public static CallReport parse(byte[] json) throws IOException {
    try {
      JsonObject report = JsonObject.parse(json, 0, json.length);
      return new CallReport(
          report.list("recorded").stream().map(Object::toString).toList(),
          objects(report, "made")
              .map(
                  call ->
                      new Call(
                          call.text("label"),
                          Boolean.TRUE.equals(call.get("answered")),
                          objects(call, "deviations")
                              .map(
                                  each ->
                                      new Deviation(
                                          each.text("path"),
                                          each.text("recorded"),
                                          each.text("live"),
                                          Boolean.TRUE.equals(each.get("allowed"))))
                              .toList()))
              .toList(),
          count(report, "untied"),
          count(report, "untiedUnanswered"));
    } catch (IllegalArgumentException invalid) {
      throw new IOException("it is no report of calls: " + Text.cause(invalid), invalid);
    }
  }

  private static long count(JsonObject owner, String name) {
    return owner.get(name) instanceof Number number ? number.longValue() : 0;
  }

  private static Stream<JsonObject> objects(JsonObject owner, String name) {
    return owner.list(name).stream()
        .filter(JsonObject.class::isInstance)
        .map(JsonObject.class::cast);
  }
}
