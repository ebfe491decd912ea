package dev.hrrs.spring;

import dev.hrrs.servlet.HrrsFilter;
import dev.hrrs.servlet.HrrsFilterBuilder;
import dev.hrrs.servlet.HrrsServlet;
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
  HrrsFilter hrrsFilter(HrrsFilterBuilder builder, Environment environment) {
    return isWanted(environment) ? new SpringHrrsFilter(builder.checkOutput()) : new IdleFilter();
  }

  @Bean
  FilterRegistrationBean<HrrsFilter> hrrsFilterRegistration(
      HrrsFilter filter, Environment environment) {
    boolean wanted = isWanted(environment);
    // Boot registers every filter bean that no registration names, which suits a user's own.
    FilterRegistrationBean<HrrsFilter> registration =
        new FilterRegistrationBean<>(
            wanted || filter instanceof IdleFilter ? filter : new IdleFilter());
    registration.setEnabled(wanted);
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
    registration.setEnabled(isWanted(environment));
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
    registration.setEnabled(isWanted(environment));
    registration.setName("hrrsEndpointShortcut");
    registration.setOrder(FILTER_ORDER + 1);
    registration.addUrlPatterns(properties.endpointPath());
    return registration;
  }

  /** Spring AOT fixes the beans at build time, so each of them asks again when it is made. */
  private static boolean isWanted(Environment environment) {
    return new HrrsProperties(environment).isAnySet();
  }

  /** Stands in for the filter where the beans exist and no property is set. It never runs. */
  private static final class IdleFilter extends HrrsFilter {}

  @Configuration(proxyBeanMethods = false)
  @ConditionalOnClass(MeterBinder.class)
  static class Meters {
    @Bean
    MeterBinder hrrsMeters(HrrsFilter filter, Environment environment) {
      return isWanted(environment) ? new RecorderMeters(filter.recorder()) : registry -> {};
    }
  }
}
