package dev.hrrs.junit;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;
import org.junit.jupiter.api.TestTemplate;
import org.junit.jupiter.api.extension.ExtendWith;

/**
 * Makes a test of each session of a recording, in a {@code @SpringBootTest} on a random port. The
 * application's outgoing calls are answered from the same recording. A test fails if an answer or a
 * call differs from the recorded one. The method's body runs after the replay, and may be empty.
 *
 * <p>With {@code -Dhrrs.accept=true} the new answers are kept beside the recording, and are
 * expected from then on.
 */
@Target(ElementType.METHOD)
@Retention(RetentionPolicy.RUNTIME)
@Documented
@TestTemplate
@ExtendWith(SessionTests.class)
public @interface RecordedSessions {
  /**
   * The recording's file, from the working directory. All such methods of one class name the same.
   */
  String value();

  /** What is not compared, as {@code hrrs diff --ignore} takes it. */
  String[] ignore() default {};

  /** What names a session, such as {@code header:X-User}. By default it is the cookie or token. */
  String sessionKey() default "";
}
