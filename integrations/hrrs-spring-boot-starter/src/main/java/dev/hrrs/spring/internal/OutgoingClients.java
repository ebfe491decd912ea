package dev.hrrs.spring.internal;

import dev.hrrs.api.spi.Text;
import dev.hrrs.recorder.spi.CallScope;
import dev.hrrs.recorder.spi.OutgoingCalls;
import dev.hrrs.recorder.spi.Recorder;
import java.util.Arrays;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.aop.support.AopUtils;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.core.task.SimpleAsyncTaskExecutor;
import org.springframework.core.task.TaskDecorator;
import org.springframework.scheduling.concurrent.ThreadPoolTaskExecutor;

/**
 * Has the clients of Boot's builders record their calls or ask the stubs, and carries a request's
 * scope into Spring's executors.
 */
public final class OutgoingClients implements BeanPostProcessor {
  private static final Logger LOG = LoggerFactory.getLogger(Recorder.LOGGER);

  private final boolean wanted;
  private final boolean stubbed;
  private final Supplier<OutgoingCalls> calls;

  /**
   * {@code calls} is asked at each call that serves no request, and no earlier, since its bean may
   * need a client itself.
   */
  public OutgoingClients(boolean wanted, boolean stubbed, Supplier<OutgoingCalls> calls) {
    this.wanted = wanted;
    this.stubbed = stubbed;
    this.calls = calls;
  }

  /** By name, since each kind of client may be absent from the class path. */
  private static boolean is(Object bean, String type) {
    for (Class<?> each = bean.getClass(); each != null; each = each.getSuperclass()) {
      if (each.getName().equals(type)
          || Arrays.stream(each.getInterfaces()).anyMatch(face -> face.getName().equals(type))) {
        return true;
      }
    }
    return false;
  }

  @Override
  public Object postProcessBeforeInitialization(Object bean, String name) {
    try {
      if (wanted && bean instanceof ThreadPoolTaskExecutor && looksAtTasks(bean.getClass())) {
        LOG.warn("hrrs: calls from the executor {} are not tied to their requests", name);
      } else if (wanted && bean instanceof ThreadPoolTaskExecutor executor) {
        executor.setTaskDecorator(carrying(executor));
      } else if (wanted && bean instanceof SimpleAsyncTaskExecutor executor) {
        executor.setTaskDecorator(carrying(executor));
      }
    } catch (RuntimeException unknownVersion) {
      LOG.warn(
          "hrrs: calls from the executor {} are not tied to their requests", name, unknownVersion);
    }
    return bean;
  }

  /**
   * Such an executor may cast its tasks, as one with a priority queue does, so they must stay as
   * they are.
   */
  private static boolean looksAtTasks(Class<?> executor) {
    return Stream.<Class<?>>iterate(
            executor, type -> !type.equals(ThreadPoolTaskExecutor.class), Class::getSuperclass)
        .flatMap(type -> Arrays.stream(type.getDeclaredMethods()))
        .anyMatch(
            method ->
                Set.of("createQueue", "initializeExecutor", "beforeExecute", "afterExecute")
                    .contains(method.getName()));
  }

  private static TaskDecorator carrying(Object executor) {
    return PrivateMembers.field(executor, "taskDecorator") instanceof TaskDecorator own
        ? task -> CallScope.carriedBy(own.decorate(task))
        : CallScope::carriedBy;
  }

  @Override
  public Object postProcessAfterInitialization(Object bean, String name) {
    if (!wanted) {
      return bean;
    }
    if (is(bean, "org.springframework.web.client.RestTemplate") && !AopUtils.isAopProxy(bean)) {
      return BlockingClients.restTemplateBean(bean, this);
    }
    if (is(bean, "org.springframework.web.client.RestClient$Builder")) {
      return BlockingClients.restClientBuilder(bean, this);
    }
    if (is(bean, "org.springframework.web.reactive.function.client.WebClient$Builder")) {
      return ReactiveConnector.webClientBuilder(bean, this);
    }
    // Each line of Boot has it in another package.
    return is(bean, "org.springframework.boot.web.client.RestTemplateBuilder")
            || is(bean, "org.springframework.boot.restclient.RestTemplateBuilder")
        ? orUnchanged(() -> BlockingClients.restTemplateBuilder(bean, this), () -> bean)
        : bean;
  }

  OutgoingCalls callsFor(@Nullable CallScope scope) {
    return scope == null ? calls.get() : OutgoingCalls.of(scope);
  }

  boolean isStubbed() {
    return stubbed;
  }

  /** Recording must not fail an application. Stubs must, sooner than let a call through. */
  <T> T orUnchanged(Supplier<T> wrapped, Supplier<T> unchanged) {
    try {
      return wrapped.get();
    } catch (IllegalStateException | LinkageError unknownVersion) {
      if (stubbed) {
        throw new IllegalStateException(
            "hrrs: a client cannot be stubbed: " + Text.cause(unknownVersion), unknownVersion);
      }
      LOG.warn("hrrs: a client's calls are not recorded: {}", Text.cause(unknownVersion));
      return unchanged.get();
    }
  }
}
