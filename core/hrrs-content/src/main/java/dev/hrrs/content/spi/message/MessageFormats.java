package dev.hrrs.content.spi.message;

import dev.hrrs.api.RecordKind;
import java.util.EnumMap;
import java.util.Map;
import java.util.ServiceLoader;

/** The formats on the class path. */
final class MessageFormats {
  static final Map<RecordKind, MessageFormat> ALL = new EnumMap<>(RecordKind.class);

  static {
    ServiceLoader.load(MessageFormat.class, MessageFormat.class.getClassLoader())
        .forEach(format -> ALL.put(format.kind(), format));
  }

  private MessageFormats() {}
}
