package dev.hrrs.spring;

import dev.hrrs.servlet.HrrsFilter;
import jakarta.servlet.ServletContext;
import org.slf4j.LoggerFactory;
import org.springframework.boot.context.event.ApplicationStartedEvent;
import org.springframework.context.ApplicationListener;
import org.springframework.context.ConfigurableApplicationContext;

/**
 * Says why nothing is recorded where {@code hrrs.output} is set and the filter is absent. It is a
 * listener, since no auto-configuration of ours runs there.
 */
final class UnusedOutputWarning implements ApplicationListener<ApplicationStartedEvent> {
  private static final String SERVLET_CONTEXT = "servletContext";

  @Override
  public void onApplicationEvent(ApplicationStartedEvent event) {
    ConfigurableApplicationContext context = event.getApplicationContext();
    // Spring Cloud starts a context of this name ahead of the application's.
    if ("bootstrap".equals(context.getId())
        || !context.getEnvironment().containsProperty("hrrs.output")
        || context.containsBean("hrrsFilterRegistration")
        || context.containsBean("hrrsHandlerDecorator")) {
      return;
    }
    boolean isServlet = context.containsBean(SERVLET_CONTEXT);
    if (isServlet && OwnFilter.runsIn(context)) {
      return;
    }
    String why =
        isServlet
            ? "HrrsAutoConfiguration is not in use. Don't exclude it, or register an HrrsFilter"
            : "the starter needs a web application, with Spring MVC or WebFlux, and its"
                + " auto-configuration";
    LoggerFactory.getLogger(UnusedOutputWarning.class)
        .warn("hrrs: hrrs.output is set, but nothing will be recorded: {}", why);
  }

  /** Apart, so that it is loaded only where the servlet API is. */
  private static final class OwnFilter {
    static boolean runsIn(ConfigurableApplicationContext context) {
      return context.getBean(SERVLET_CONTEXT) instanceof ServletContext servlets
          && servlets.getAttribute(HrrsFilter.SERVLET_CONTEXT_ATTRIBUTE_KEY) != null;
    }
  }
}
