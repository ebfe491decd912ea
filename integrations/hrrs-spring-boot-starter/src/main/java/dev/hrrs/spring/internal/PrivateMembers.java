package dev.hrrs.spring.internal;

import static java.util.Objects.requireNonNull;

import java.lang.reflect.Field;
import java.lang.reflect.Method;
import org.jspecify.annotations.Nullable;
import org.springframework.util.ReflectionUtils;

/**
 * Spring's builders and executors can be given a part, and cannot be asked for the one that they
 * have. To wrap that, it is read here.
 */
final class PrivateMembers {
  private PrivateMembers() {}

  static @Nullable Object field(Object owner, String name) {
    Field field = ReflectionUtils.findField(owner.getClass(), name);
    if (field == null) {
      throw new IllegalStateException(
          owner.getClass().getName() + " has no field " + name + " in this version of Spring");
    }
    ReflectionUtils.makeAccessible(field);
    return ReflectionUtils.getField(field, owner);
  }

  static Object call(Object owner, String name) {
    Method method = ReflectionUtils.findMethod(owner.getClass(), name);
    if (method == null) {
      throw new IllegalStateException(
          owner.getClass().getName() + " has no method " + name + " in this version of Spring");
    }
    ReflectionUtils.makeAccessible(method);
    return requireNonNull(ReflectionUtils.invokeMethod(method, owner));
  }
}
