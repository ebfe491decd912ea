package dev.hrrs.spring.internal;

import dev.hrrs.api.spi.Text;
import java.lang.reflect.Modifier;
import java.net.URI;
import java.util.Arrays;
import org.aopalliance.intercept.MethodInterceptor;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.framework.AopConfigException;
import org.springframework.aop.framework.ProxyFactory;
import org.springframework.http.HttpMethod;
import org.springframework.http.client.AbstractClientHttpRequestFactoryWrapper;
import org.springframework.http.client.ClientHttpRequestFactory;
import org.springframework.objenesis.SpringObjenesis;
import org.springframework.util.ReflectionUtils;

/**
 * A RestTemplate hands out its factory, and applications cast that to set timeouts. So what stands
 * in for the factory must be of the same class.
 */
public final class TemplateFactories {
  /** Marks a stand-in. It is public for the subclasses that are made in other packages. */
  public interface StandIn {}

  private TemplateFactories() {}

  static boolean isInstalled(@Nullable Object factory) {
    return factory instanceof CallFactory
        || factory instanceof StandIn
        || (factory instanceof AbstractClientHttpRequestFactoryWrapper wrapper
            && isInstalled(wrapper.getDelegate()));
  }

  /** Says by an IllegalStateException that nothing can stand in for this one. */
  static ClientHttpRequestFactory standIn(
      ClientHttpRequestFactory factory, OutgoingClients clients) {
    Class<?> type = factory.getClass();
    if (isInstalled(factory)) {
      return factory;
    }
    if (type.isSynthetic() || type.isAnonymousClass()) {
      return CallFactory.around(factory, clients);
    }
    if (factory instanceof AbstractClientHttpRequestFactoryWrapper wrapper) {
      return withDelegate(wrapper, standIn(wrapper.getDelegate(), clients));
    }
    if (Modifier.isFinal(type.getModifiers())
        || Arrays.stream(type.getMethods())
            .anyMatch(
                method ->
                    Modifier.isFinal(method.getModifiers())
                        && !method.getDeclaringClass().equals(Object.class))) {
      if (clients.isStubbed()) {
        return CallFactory.around(factory, clients);
      }
      throw new IllegalStateException(
          "the request factory " + type.getName() + " or one of its methods is final");
    }
    return subclassed(factory, CallFactory.around(factory, clients));
  }

  /** A copy, since other clients may share the wrapper. */
  private static ClientHttpRequestFactory withDelegate(
      AbstractClientHttpRequestFactoryWrapper wrapper, ClientHttpRequestFactory delegate) {
    ClientHttpRequestFactory copy = new SpringObjenesis().newInstance(wrapper.getClass());
    ReflectionUtils.doWithFields(
        wrapper.getClass(),
        field -> {
          ReflectionUtils.makeAccessible(field);
          boolean holdsDelegate =
              field.getDeclaringClass().equals(AbstractClientHttpRequestFactoryWrapper.class)
                  && field.getType().equals(ClientHttpRequestFactory.class);
          field.set(copy, holdsDelegate ? delegate : field.get(wrapper));
        },
        field -> !Modifier.isStatic(field.getModifiers()));
    return copy;
  }

  private static ClientHttpRequestFactory subclassed(
      ClientHttpRequestFactory factory, ClientHttpRequestFactory calls) {
    ProxyFactory proxies = new ProxyFactory(factory);
    proxies.setProxyTargetClass(true);
    proxies.addInterface(StandIn.class);
    proxies.addAdvice(
        (MethodInterceptor)
            call ->
                call.getMethod().getName().equals("createRequest")
                        && call.getArguments().length == 2
                        && call.getArguments()[0] instanceof URI url
                        && call.getArguments()[1] instanceof HttpMethod method
                    ? calls.createRequest(url, method)
                    : call.proceed());
    try {
      return (ClientHttpRequestFactory) proxies.getProxy();
    } catch (AopConfigException | UnsupportedOperationException refused) {
      throw new IllegalStateException(Text.cause(refused), refused);
    }
  }
}
