package dev.hrrs.spring;

import dev.hrrs.servlet.HrrsFilter;
import dev.hrrs.servlet.HrrsFilterBuilder;
import jakarta.servlet.http.HttpServletRequest;

/**
 * Names each group after the Spring MVC route that handled the request, such as {@code
 * /orders/{id}}.
 */
public class SpringHrrsFilter extends HrrsFilter {
  /** Spelt out, since a Jersey application has no Spring MVC. */
  private static final String ROUTE_ATTRIBUTE =
      "org.springframework.web.servlet.HandlerMapping.bestMatchingPattern";

  public SpringHrrsFilter(HrrsFilterBuilder builder) {
    super(builder);
  }

  @Override
  protected String createRequestGroupName(HttpServletRequest request) {
    // The static resource handler claims every path that nothing else did.
    return request.getAttribute(ROUTE_ATTRIBUTE) instanceof String route && !route.equals("/**")
        ? route
        : super.createRequestGroupName(request);
  }
}
