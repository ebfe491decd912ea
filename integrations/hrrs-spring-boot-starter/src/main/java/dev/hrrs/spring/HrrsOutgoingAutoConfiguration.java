package dev.hrrs.spring;

import dev.hrrs.recorder.spi.OutgoingCalls;
import dev.hrrs.recorder.spi.RecorderControl;
import dev.hrrs.servlet.HrrsFilter;
import dev.hrrs.spring.internal.OutgoingClients;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Conditional;
import org.springframework.core.env.Environment;

/**
 * Under {@code hrrs.outgoing} or {@code hrrs.stubs}, installs HRRS in the builders of RestClient,
 * RestTemplate and WebClient.
 */
@AutoConfiguration
@Conditional(HrrsProperties.AnyIsSet.class)
public class HrrsOutgoingAutoConfiguration {
  HrrsOutgoingAutoConfiguration() {}

  @Bean
  static OutgoingClients hrrsOutgoingClients(Environment environment, BeanFactory beans) {
    HrrsProperties properties = new HrrsProperties(environment);
    boolean wanted = properties.concernCalls();
    boolean stubbed = wanted && properties.toSettings().stubs() != null;
    // Now, since any bean may call out as it is made.
    OutgoingCalls early = stubbed ? OutgoingCalls.ahead(properties.toSettings()) : null;
    return new OutgoingClients(wanted, stubbed, new CallsFinder(beans, properties, early));
  }

  /**
   * Finds the recorder of whichever web stack runs. An application with none gets stubs all the
   * same.
   */
  private static final class CallsFinder implements Supplier<OutgoingCalls> {
    private final BeanFactory beans;
    private final HrrsProperties properties;
    private volatile @Nullable RecorderControl control;
    private @Nullable OutgoingCalls alone;

    CallsFinder(BeanFactory beans, HrrsProperties properties, @Nullable OutgoingCalls early) {
      alone = early;
      this.beans = beans;
      this.properties = properties;
    }

    @Override
    public OutgoingCalls get() {
      RecorderControl found = control;
      if (found == null) {
        found =
            beans.containsBean("hrrsFilterRegistration")
                ? ServletStack.controlIn(beans)
                : beans.getBeanProvider(RecorderControl.class).getIfUnique();
        control = found;
      }
      return found == null ? alone() : found.calls();
    }

    private synchronized OutgoingCalls alone() {
      alone = alone == null ? new OutgoingCalls(properties.toSettings()) : alone;
      return alone;
    }
  }

  /** Apart, so that it is loaded only where the servlet API is. */
  private static final class ServletStack {
    static RecorderControl controlIn(BeanFactory beans) {
      return (RecorderControl) beans.getBean(HrrsFilter.class).recorder();
    }
  }
}
