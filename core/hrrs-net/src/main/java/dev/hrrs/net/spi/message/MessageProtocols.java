package dev.hrrs.net.spi.message;

import java.util.List;
import java.util.ServiceLoader;

/** The protocols on the class path. */
final class MessageProtocols {
  static final List<MessageProtocol> ALL =
      ServiceLoader.load(MessageProtocol.class, MessageProtocol.class.getClassLoader()).stream()
          .map(ServiceLoader.Provider::get)
          .toList();

  private MessageProtocols() {}
}
