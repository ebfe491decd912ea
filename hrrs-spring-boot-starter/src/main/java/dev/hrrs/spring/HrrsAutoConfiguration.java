package dev.hrrs.spring;

import dev.hrrs.servlet.HrrsFilter;
import dev.hrrs.servlet.HrrsFilterBuilder;
import dev.hrrs.servlet.HrrsServlet;
import dev.hrrs.servlet.internal.Settings;
import io.micrometer.core.instrument.binder.MeterBinder;
import jakarta.servlet.DispatcherType;
import jakarta.servlet.Filter;
import java.util.EnumSet;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnWebApplication;
import org.springframework.boot.web.servlet.FilterRegistrationBean;
import org.springframework.boot.web.servlet.ServletRegistrationBean;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Conditional;
import org.springframework.context.annotation.Configuration;
import org.springframework.core.Ordered;
import org.springframework.core.env.Environment;

/**
 * Registers the filter and {@code /hrrs} once any {@code hrrs.*} property is set. To override a
 * hook, declare an {@link HrrsFilter} bean of your own, built from the {@link HrrsFilterBuilder}
 * bean.
 */
@AutoConfiguration
@ConditionalOnWebApplication(type = ConditionalOnWebApplication.Type.SERVLET)
@Conditional(HrrsProperties.AnyIsSet.class)
public class HrrsAutoConfiguration {
  /** After the character encoding is set, and before security or anything that reads the body. */
  public static final int FILTER_ORDER = Ordered.HIGHEST_PRECEDENCE + 10;

  HrrsAutoConfiguration() {}

  @Bean
  @ConditionalOnMissingBean
  HrrsFilterBuilder hrrsFilterBuilder(Environment environment) {
    return new HrrsProperties(environment).toBuilder();
  }

  @Bean
  @ConditionalOnMissingBean
  HrrsFilter hrrsFilter(HrrsFilterBuilder builder) {
    HrrsFilter filter = new SpringHrrsFilter(builder);
    // The container would report this only in its log, and fail the start-up with a vaguer message.
    if (!builder.hasOutput()) {
      throw Settings.missingOutput();
    }
    return filter;
  }

  @Bean
  FilterRegistrationBean<HrrsFilter> hrrsFilterRegistration(HrrsFilter filter) {
    FilterRegistrationBean<HrrsFilter> registration = new FilterRegistrationBean<>(filter);
    registration.setName("hrrsFilter");
    registration.setOrder(FILTER_ORDER);
    registration.setDispatcherTypes(EnumSet.allOf(DispatcherType.class));
    return registration;
  }

  @Bean
  ServletRegistrationBean<HrrsServlet> hrrsServletRegistration(Environment environment) {
    ServletRegistrationBean<HrrsServlet> registration =
        new ServletRegistrationBean<>(
            new HrrsServlet(), new HrrsProperties(environment).endpointPath());
    registration.setName("hrrsServlet");
    return registration;
  }

  /**
   * The endpoint guards itself, so it answers ahead of Spring Security, which would ask for a login
   * and a CSRF token, or take our bearer token for one of its own.
   */
  @Bean
  FilterRegistrationBean<Filter> hrrsEndpointShortcut(Environment environment) {
    HrrsProperties properties = new HrrsProperties(environment);
    HrrsServlet endpoint = new HrrsServlet();
    FilterRegistrationBean<Filter> registration =
        new FilterRegistrationBean<>(
            (request, response, chain) -> {
              if (HrrsServlet.guardsItself(request.getServletContext())) {
                endpoint.service(request, response);
              } else {
                chain.doFilter(request, response);
              }
            });
    registration.setName("hrrsEndpointShortcut");
    registration.setOrder(FILTER_ORDER + 1);
    registration.addUrlPatterns(properties.endpointPath());
    return registration;
  }

  @Configuration(proxyBeanMethods = false)
  @ConditionalOnClass(MeterBinder.class)
  static class Meters {
    @Bean
    RecorderMeters hrrsMeters(HrrsFilter filter) {
      return new RecorderMeters(filter.recorder());
    }
  }
}
