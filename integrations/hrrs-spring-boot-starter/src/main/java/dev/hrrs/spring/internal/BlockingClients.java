package dev.hrrs.spring.internal;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElseGet;

import dev.hrrs.recorder.spi.CallScope;
import java.lang.reflect.Array;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.util.Arrays;
import java.util.Optional;
import org.springframework.http.client.ClientHttpRequestFactory;
import org.springframework.util.ReflectionUtils;
import org.springframework.web.client.RestClient;
import org.springframework.web.client.RestTemplate;

/**
 * Puts a {@link CallFactory} under RestClient and RestTemplate. An interceptor would buffer each
 * request's body, and so change the call.
 */
@SuppressWarnings("removal") // Spring 7.1 has marked RestTemplate, which applications still use.
final class BlockingClients {
  private BlockingClients() {}

  static Object restClientBuilder(Object builder, OutgoingClients clients) {
    return new ClientBuilders<>(
            RestClient.Builder.class,
            RestClient.class,
            given ->
                clients
                    .orUnchanged(
                        () -> {
                          Object factory =
                              requireNonNullElseGet(
                                  PrivateMembers.field(given, "requestFactory"),
                                  () -> PrivateMembers.call(given, "initRequestFactory"));
                          return given
                              .clone()
                              .requestFactory(
                                  CallFactory.around((ClientHttpRequestFactory) factory, clients));
                        },
                        () -> given)
                    .build())
        .wrap(builder);
  }

  /** Its customizers run last as a template is built. */
  static Object restTemplateBuilder(Object builder, OutgoingClients clients) {
    Method adding =
        Arrays.stream(builder.getClass().getMethods())
            .filter(
                method ->
                    method.getName().equals("additionalCustomizers")
                        && method.getParameterTypes()[0].isArray())
            .findFirst()
            .orElseThrow(
                () ->
                    new IllegalStateException(
                        "RestTemplateBuilder takes no customizers in this version of Boot"));
    Class<?> type = adding.getParameterTypes()[0].getComponentType();
    Object[] customizers = (Object[]) Array.newInstance(type, 1);
    customizers[0] =
        Proxy.newProxyInstance(
            type.getClassLoader(),
            new Class<?>[] {type},
            (self, method, arguments) ->
                method.getName().equals("customize")
                    ? install((RestTemplate) arguments[0], clients)
                    : method.invoke(clients, arguments));
    return requireNonNull(ReflectionUtils.invokeMethod(adding, builder, (Object) customizers));
  }

  /** A template may have been made without the builder, or have lost its factory since. */
  static Object restTemplateBean(Object template, OutgoingClients clients) {
    return install((RestTemplate) template, clients);
  }

  private static RestTemplate install(RestTemplate template, OutgoingClients clients) {
    return clients.orUnchanged(
        () -> {
          template.setRequestFactory(
              TemplateFactories.standIn(
                  (ClientHttpRequestFactory)
                      Optional.ofNullable(PrivateMembers.field(template, "requestFactory"))
                          .orElseThrow(
                              () ->
                                  new IllegalStateException(
                                      "a RestTemplate has no request factory")),
                  clients));
          if (clients.isStubbed()) {
            // The application may still give the template another factory, which would reach the
            // network.
            template
                .getInterceptors()
                .add(
                    (request, body, execution) ->
                        TemplateFactories.isInstalled(
                                    PrivateMembers.field(template, "requestFactory"))
                                || !clients
                                    .callsFor(CallScope.current())
                                    .isStubbed(request.getURI())
                            ? execution.execute(request, body)
                            : CallFactory.answer(clients, CallScope.current(), request, body));
          }
          return template;
        },
        () -> template);
  }
}
