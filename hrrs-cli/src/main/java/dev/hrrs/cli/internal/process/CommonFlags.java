package dev.hrrs.cli.internal.process;

import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/** The flags that a command's {@code --help} shows. {@code --help-all} shows the rest too. */
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.TYPE)
public @interface CommonFlags {
  /** Separated by spaces. */
  String value();
}
