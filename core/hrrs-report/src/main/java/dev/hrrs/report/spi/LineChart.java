package dev.hrrs.report.spi;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.DoubleFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;

/** Lines over two axes that start at zero, as inline SVG. */
public final class LineChart {
  private static final int WIDTH = 520;
  private static final int HEIGHT = 230;
  private static final int LEFT = 64;
  private static final int RIGHT = WIDTH - 22;
  private static final int TOP = 30;
  private static final int BOTTOM = HEIGHT - 24;

  /** A {@code y} that is not a number leaves a gap. */
  public record Point(double x, double y) {}

  private record Line(String name, String cssClass, List<Point> points) {}

  private final List<Line> lines = new ArrayList<>();
  private final DoubleFunction<String> xLabel;
  private final DoubleFunction<String> yLabel;
  private final double xStep;

  /** With an {@code xStep} of 0 it picks a round one. */
  public LineChart(DoubleFunction<String> xLabel, double xStep, DoubleFunction<String> yLabel) {
    this.xLabel = xLabel;
    this.xStep = xStep;
    this.yLabel = yLabel;
  }

  public LineChart line(String name, String cssClass, List<Point> points) {
    lines.add(new Line(name, cssClass, points));
    return this;
  }

  void draw(String title, StringBuilder out) {
    double xMax = largest(Point::x);
    double yStep = roundStep(largest(Point::y) / 4);
    double yMax = Math.ceil(largest(Point::y) / yStep) * yStep;
    Markup.escape(
            title,
            out.append(
                "<svg viewBox=\"0 0 " + WIDTH + " " + HEIGHT + "\" role=\"img\" aria-label=\""))
        .append("\">");
    for (int tick = 0; tick * yStep <= yMax * 1.001; tick++) {
      double y = BOTTOM - tick * yStep / yMax * (BOTTOM - TOP);
      out.append(
          String.format(Locale.ROOT, "<path class=\"grid\" d=\"M%d %.1fH%d\"/>", LEFT, y, RIGHT));
      label(LEFT - 6, y + 4, "end", yLabel.apply(tick * yStep), out);
    }
    double step = xStep > 0 ? xStep : roundStep(xMax / 6);
    for (int tick = 0; tick * step <= xMax * 1.001; tick++) {
      label(
          LEFT + tick * step / xMax * (RIGHT - LEFT),
          HEIGHT - 6,
          "middle",
          xLabel.apply(tick * step),
          out);
    }
    int legend = LEFT;
    for (Line line : lines) {
      out.append("<path class=\"line ")
          .append(line.cssClass())
          .append("\" d=\"M")
          .append(legend)
          .append(" 10h16");
      boolean joined = false;
      for (Point point : line.points()) {
        if (!Double.isNaN(point.y())) {
          out.append(
              String.format(
                  Locale.ROOT,
                  joined ? "L%.1f %.1f" : "M%.1f %.1fh0.1",
                  LEFT + point.x() / xMax * (RIGHT - LEFT),
                  BOTTOM - point.y() / yMax * (BOTTOM - TOP)));
        }
        joined = !Double.isNaN(point.y());
      }
      out.append("\"/>");
      label(legend + 21, 14, "start", line.name(), out);
      legend += 40 + 7 * line.name().length();
    }
    out.append("</svg>");
  }

  private double largest(ToDoubleFunction<Point> axis) {
    return lines.stream()
        .flatMap(line -> line.points().stream())
        .mapToDouble(axis)
        .filter(value -> value > 0)
        .max()
        .orElse(1);
  }

  private static double roundStep(double least) {
    double power = Math.pow(10, Math.floor(Math.log10(least)));
    return power
        * DoubleStream.of(1, 2, 5).filter(factor -> factor * power >= least).findFirst().orElse(10);
  }

  private static void label(double x, double y, String anchor, String text, StringBuilder out) {
    Markup.escape(
            text,
            out.append(
                String.format(
                    Locale.ROOT, "<text x=\"%.1f\" y=\"%.1f\" text-anchor=\"%s\">", x, y, anchor)))
        .append("</text>");
  }
}
