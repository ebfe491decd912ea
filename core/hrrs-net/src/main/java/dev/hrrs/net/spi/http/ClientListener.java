package dev.hrrs.net.spi.http;

/** Hears of the stream that it asked for, or of the failure to open one, and then its response. */
public interface ClientListener extends StreamListener {

  /** It must write a head, or abort the stream, before it returns. */
  void onOpen(HttpStream stream);

  /** If so, it is given no stream. */
  boolean hasGivenUp();
}
