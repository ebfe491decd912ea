package dev.hrrs.cli.internal.routes;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.hrrs.api.Accounting;
import dev.hrrs.api.spi.ReasonCounts;
import dev.hrrs.cli.internal.metrics.LiveMetrics;
import dev.hrrs.cli.internal.metrics.PrometheusText;
import dev.hrrs.content.spi.json.FieldJson;
import dev.hrrs.content.spi.json.Json;
import dev.hrrs.content.spi.json.JsonFields;
import dev.hrrs.pipeline.spi.route.Route;
import dev.hrrs.pipeline.spi.route.RouteSupervisor;
import dev.hrrs.report.spi.HtmlPage;
import java.io.IOException;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/** The routes' status as a page, as JSON and as metrics. */
record RouteReports(RoutesFile file, RouteSupervisor routes) {
  private List<Route.Status> statuses() {
    return routes.routes().stream().map(Route::status).toList();
  }

  private RouteDefinition definitionOf(Route.Status status) {
    return requireNonNull(file.routes().get(status.name()));
  }

  String json() {
    return Json.pretty(
        json -> {
          json.writeObjectFieldStart("routes");
          for (Route.Status status : statuses()) {
            json.writeObjectFieldStart(status.name());
            write(status, json);
            json.writeEndObject();
          }
          json.writeEndObject();
        });
  }

  String json(Route route) {
    return Json.pretty(json -> write(route.status(), json));
  }

  private void write(Route.Status status, JsonGenerator json) throws IOException {
    RouteDefinition definition = definitionOf(status);
    Accounting accounting = status.accounting();
    json.writeStringField("name", status.name());
    json.writeStringField("command", definition.command);
    json.writeStringField("state", status.state().label());
    json.writeBooleanField("enabled", status.enabled());
    JsonFields.optional("until", status.until() == null ? null : status.until().toString(), json);
    json.writeNumberField("restarts", status.restarts());
    JsonFields.optional("lastFailure", status.lastFailure(), json);
    if (status.exitCode() != null) {
      json.writeNumberField("exitCode", status.exitCode());
    }
    json.writeFieldName("from");
    FieldJson.write(file.sourcesOf(definition), json);
    json.writeFieldName("to");
    FieldJson.write(file.destinationsOf(definition), json);
    json.writeNumberField("read", accounting.read());
    json.writeNumberField("added", accounting.added());
    json.writeNumberField("delivered", accounting.delivered());
    json.writeNumberField("filtered", accounting.filtered());
    Json.counts("skipped", accounting.skipped(), json);
  }

  String metrics() {
    PrometheusText all = new PrometheusText();
    for (Route.Status status : statuses()) {
      PrometheusText text = all.labelled("route", status.name());
      text.gauge(
          "hrrs_route_enabled", "Whether the route is meant to run.", status.enabled() ? 1 : 0);
      text.gauge(
          "hrrs_route_up", "Whether it runs.", status.state() == Route.State.RUNNING ? 1 : 0);
      text.counter(
          "hrrs_route_restarts_total",
          "How often it has failed and been started again.",
          status.restarts());
      LiveMetrics.write(status.accounting(), text);
      LiveMetrics own = definitionOf(status).metrics();
      if (own != null) {
        own.writeSources(text);
      }
    }
    return all.toString();
  }

  String page() {
    List<Route.Status> all = statuses();
    List<Route.Status> failing =
        all.stream()
            .filter(
                status ->
                    status.state() == Route.State.RESTARTING
                        || status.state() == Route.State.FAILED)
            .toList();
    long running = all.stream().filter(status -> status.state() == Route.State.RUNNING).count();
    boolean skips = all.stream().anyMatch(status -> status.accounting().skippedTotal() > 0);
    HtmlPage page =
        new HtmlPage("HRRS routes")
            .verdict(
                !failing.isEmpty()
                    ? HtmlPage.Tone.BAD
                    : skips ? HtmlPage.Tone.MIXED : HtmlPage.Tone.GOOD,
                running
                    + " of "
                    + all.size()
                    + " routes running"
                    + (failing.isEmpty() ? "" : ", " + failing.size() + " failing"),
                failing.stream()
                    .map(status -> status.name() + ": " + status.lastFailure())
                    .toList());
    page.table(
        List.of("Route", "State", "Read", "Delivered", "Filtered", "Skipped", "Restarts"),
        all.stream().map(RouteReports::row).toList());
    for (Route.Status status : all) {
      RouteDefinition definition = definitionOf(status);
      page.section("", "route-" + status.name())
          .element("h2", "", status.name() + " (" + definition.command + ")")
          .element(
              "p",
              "",
              "From "
                  + String.join(", ", file.sourcesOf(definition))
                  + " to "
                  + String.join(", ", file.destinationsOf(definition)));
      if (status.accounting().skippedTotal() > 0) {
        page.element("p", "", "Skipped: " + ReasonCounts.describe(status.accounting().skipped()));
      }
      if (status.lastFailure() != null) {
        page.element("p", "", "Last failure: " + status.lastFailure());
      }
      page.close("section");
    }
    return page.finish();
  }

  private static List<HtmlPage.Cell> row(Route.Status status) {
    Accounting counts = status.accounting();
    return Stream.concat(
            Stream.of(
                HtmlPage.Cell.linkTo("route-" + status.name(), status.name()),
                HtmlPage.Cell.of(
                    status.state().label()
                        + (status.until() == null
                            ? ""
                            : " until " + status.until().truncatedTo(ChronoUnit.SECONDS)))),
            LongStream.of(
                    counts.read(),
                    counts.delivered(),
                    counts.filtered(),
                    counts.skippedTotal(),
                    status.restarts())
                .mapToObj(HtmlPage.Cell::of))
        .toList();
  }
}
