package dev.hrrs.servlet.internal.capture;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import jakarta.servlet.ServletRequestWrapper;
import jakarta.servlet.http.HttpServletRequest;
import java.lang.reflect.Field;
import java.nio.charset.Charset;
import org.jspecify.annotations.Nullable;

/** Where containers differ, or where the servlet API has no way to ask. */
public enum ContainerKind {
  TOMCAT("org.apache.catalina.", "request.parametersParsed", "request.parts"),
  JETTY("org.eclipse.jetty.", "_contentParameters", "_parts"),
  UNDERTOW("io.undertow.", "parsedFormData", "parsedFormData"),
  OTHER("", "", "");

  private final String packagePrefix;
  private final String formField;
  private final String partsField;

  ContainerKind(String packagePrefix, String formField, String partsField) {
    this.packagePrefix = packagePrefix;
    this.formField = formField;
    this.partsField = partsField;
  }

  /** The container's own request, beneath every wrapper. */
  public static HttpServletRequest unwrap(HttpServletRequest request) {
    HttpServletRequest inner = request;
    while (inner instanceof ServletRequestWrapper wrapper
        && wrapper.getRequest() instanceof HttpServletRequest wrapped) {
      inner = wrapped;
    }
    return inner;
  }

  static ContainerKind of(Object containersOwn) {
    String name = containersOwn.getClass().getName();
    for (ContainerKind kind : values()) {
      if (name.startsWith(kind.packagePrefix)) {
        return kind;
      }
    }
    return OTHER;
  }

  boolean hasParsedForm(HttpServletRequest own) {
    return isSet(own, formField);
  }

  boolean hasParsedParts(HttpServletRequest own) {
    return isSet(own, partsField);
  }

  /** What a form or a file name is decoded as when the request names no charset. */
  Charset defaultFormCharset(boolean multipart) {
    return this == JETTY || (this == TOMCAT && multipart) ? UTF_8 : ISO_8859_1;
  }

  /**
   * Whether an earlier filter made the container parse the body. Every way to ask through the API
   * either parses it or takes the stream from later readers, so this only looks at a field. Where
   * that fails the answer is no, and the body is recorded as unread.
   */
  private static boolean isSet(Object start, String fieldPath) {
    Object value = start;
    try {
      for (String name : fieldPath.split("\\.", -1)) {
        value = value == null ? null : read(value, name);
      }
    } catch (ReflectiveOperationException | RuntimeException unknownVersion) {
      return false;
    }
    return value != null && !Boolean.FALSE.equals(value);
  }

  private static @Nullable Object read(Object owner, String name)
      throws ReflectiveOperationException {
    for (Class<?> type = owner.getClass(); type != null; type = type.getSuperclass()) {
      for (Field field : type.getDeclaredFields()) {
        if (field.getName().equals(name)) {
          field.setAccessible(true);
          return field.get(owner);
        }
      }
    }
    return null;
  }
}
