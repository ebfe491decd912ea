package dev.hrrs.spring.internal;

import static java.util.Objects.requireNonNull;

import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;
import java.util.function.Function;

/**
 * Stands in for a builder of RestClient or WebClient, and wraps the transport when a client is
 * built. So it is the last before the network, whatever the application has set by then.
 */
final class ClientBuilders<B, C> {
  private final Class<B> builderType;
  private final Class<C> clientType;
  private final Function<B, C> building;

  ClientBuilders(Class<B> builderType, Class<C> clientType, Function<B, C> building) {
    this.builderType = builderType;
    this.clientType = clientType;
    this.building = building;
  }

  B wrap(Object builder) {
    return proxy(builderType, builder);
  }

  private <T> T proxy(Class<T> type, Object target) {
    return type.cast(
        Proxy.newProxyInstance(
            type.getClassLoader(),
            new Class<?>[] {type},
            (self, method, arguments) -> {
              if (method.getName().equals("equals")) {
                return Proxy.isProxyClass(
                        arguments[0] == null ? Object.class : arguments[0].getClass())
                    && Proxy.getInvocationHandler(self)
                        .equals(Proxy.getInvocationHandler(arguments[0]));
              }
              if (method.getName().equals("build") && type.equals(builderType)) {
                return proxy(clientType, building.apply(builderType.cast(target)));
              }
              try {
                Object result = method.invoke(target, arguments);
                // A clone, and the builder of a client that is mutated, can be given another
                // transport too.
                return target.equals(result)
                    ? self
                    : builderType.isInstance(result) ? wrap(result) : result;
              } catch (InvocationTargetException thrown) {
                throw requireNonNull(thrown.getCause());
              }
            }));
  }
}
