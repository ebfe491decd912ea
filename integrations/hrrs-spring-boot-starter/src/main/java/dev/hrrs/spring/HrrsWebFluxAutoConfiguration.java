package dev.hrrs.spring;

import dev.hrrs.recorder.spi.Recorder;
import dev.hrrs.recorder.spi.RecorderControl;
import dev.hrrs.recorder.spi.RecorderSettings;
import dev.hrrs.servlet.HrrsRecorder;
import dev.hrrs.spring.internal.WebFluxRecorder;
import io.micrometer.core.instrument.binder.MeterBinder;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.DisposableBean;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnWebApplication;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Conditional;
import org.springframework.context.annotation.Configuration;
import org.springframework.core.Ordered;
import org.springframework.core.annotation.Order;
import org.springframework.core.env.Environment;
import org.springframework.http.server.reactive.HttpHandlerDecoratorFactory;
import org.springframework.web.server.WebFilter;

/**
 * Records a WebFlux application, and serves {@code /hrrs}, once any {@code hrrs.*} property is set.
 * Its switch is the {@link HrrsRecorder} bean.
 */
@AutoConfiguration
@ConditionalOnWebApplication(type = ConditionalOnWebApplication.Type.REACTIVE)
@Conditional(HrrsProperties.AnyIsSet.class)
public class HrrsWebFluxAutoConfiguration {
  HrrsWebFluxAutoConfiguration() {}

  @Bean
  ReactiveControls hrrsRecorder(Environment environment) {
    return new ReactiveControls(new HrrsProperties(environment));
  }

  /**
   * Spring AOT fixes the beans at build time, so they are there, and idle, where no property is
   * set.
   */
  @Bean
  @Order(Ordered.HIGHEST_PRECEDENCE)
  HttpHandlerDecoratorFactory hrrsHandlerDecorator(ReactiveControls controls) {
    return controls.webFlux == null ? handler -> handler : controls.webFlux;
  }

  @Bean
  @Order(Ordered.LOWEST_PRECEDENCE)
  WebFilter hrrsWebFilter(ReactiveControls controls) {
    return controls.webFlux == null
        ? (exchange, chain) -> chain.filter(exchange)
        : controls.webFlux::filter;
  }

  /** The recorder's life, switch and counters. */
  static final class ReactiveControls extends RecorderControl
      implements HrrsRecorder, DisposableBean {
    final @Nullable WebFluxRecorder webFlux;
    private final @Nullable Recorder recorder;

    ReactiveControls(HrrsProperties properties) {
      if (!properties.isAnySet()) {
        webFlux = null;
        recorder = null;
        return;
      }
      RecorderSettings settings = properties.toSettings();
      configure(settings);
      recorder = new Recorder(settings, null, power(), counters(), record -> record);
      webFlux = new WebFluxRecorder(settings, this, recorder, properties.endpointPath());
      attach(recorder, "");
      if (settings.enabled()) {
        setEnabled(true);
      }
    }

    @Override
    public void destroy() {
      if (recorder != null) {
        detach();
        recorder.close();
      }
    }
  }

  @Configuration(proxyBeanMethods = false)
  @ConditionalOnClass(MeterBinder.class)
  static class Meters {
    @Bean
    MeterBinder hrrsMeters(ReactiveControls controls) {
      return controls.webFlux == null ? registry -> {} : new RecorderMeters(controls);
    }
  }
}
