package dev.hrrs.junit;

import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.junit.platform.commons.support.AnnotationSupport;
import org.junit.platform.commons.support.HierarchyTraversalMode;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.core.env.MapPropertySource;
import org.springframework.test.context.ContextConfigurationAttributes;
import org.springframework.test.context.ContextCustomizer;
import org.springframework.test.context.ContextCustomizerFactory;
import org.springframework.test.context.MergedContextConfiguration;

/** Turns the stubs on in the application of a test class that has {@link RecordedSessions}. */
final class StubsCustomizerFactory implements ContextCustomizerFactory {
  @Override
  public @Nullable ContextCustomizer createContextCustomizer(
      Class<?> testClass, List<ContextConfigurationAttributes> attributes) {
    List<String> recordings =
        AnnotationSupport.findAnnotatedMethods(
                testClass, RecordedSessions.class, HierarchyTraversalMode.TOP_DOWN)
            .stream()
            .map(
                method ->
                    AnnotationSupport.findAnnotation(method, RecordedSessions.class)
                        .orElseThrow()
                        .value())
            .distinct()
            .toList();
    if (recordings.size() > 1) {
      throw new IllegalStateException(
          testClass.getName()
              + " names several recordings, and its application has one set of stubs; give each a"
              + " class");
    }
    return recordings.isEmpty() ? null : new Stubbing(recordings.get(0));
  }

  /** Spring shares an application between classes whose customizers are equal. */
  private record Stubbing(String recording) implements ContextCustomizer {
    @Override
    public void customizeContext(
        ConfigurableApplicationContext context, MergedContextConfiguration configuration) {
      context
          .getEnvironment()
          .getPropertySources()
          .addFirst(
              new MapPropertySource(
                  "hrrs-junit", Map.of("hrrs.stubs", recording, "hrrs.enabled", "false")));
    }
  }
}
