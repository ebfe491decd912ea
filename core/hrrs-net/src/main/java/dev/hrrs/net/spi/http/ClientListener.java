package dev.hrrs.net.spi.http;

import dev.hrrs.http.spi.MessageHead;

/** Hears of the stream that it asked for, or of the failure to open one, and then its response. */
public interface ClientListener extends StreamListener {

  /** It must write a head, or abort the stream, before it returns. */
  void onOpen(HttpStream stream);

  /** What it will write, or near enough to tell its size. */
  MessageHead head();

  /** If so, it is given no stream. */
  boolean hasGivenUp();
}
