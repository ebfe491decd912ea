package dev.hrrs.net.spi.message;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.Payload;
import dev.hrrs.api.RecordedResponse;
import java.net.ProtocolException;
import org.jspecify.annotations.Nullable;

/**
 * One client's requests, cut so that each can be answered before the next is sent. It is used only
 * on its loop.
 */
public interface HeldDialogue {

  /** Hears what happens between requests. */
  interface Listener {
    /** The target sent this unasked. With a {@code record}, it is to be compared like an answer. */
    void pushed(Payload bytes, @Nullable HttpRequestRecord record);

    void targetClosed();
  }

  /** What a request has to do with those of other callers. */
  enum Sharing {
    /** It only sets up its own connection, so each caller's runs. */
    SETS_UP,
    /** It only asks what a statement takes and gives. */
    DESCRIBES,
    /** It must run once for all. */
    SHARED
  }

  /** The client's own connection to the target. */
  MessageSession session();

  /**
   * Takes the client's bytes. Returns whether a whole request is waiting, so that reading should
   * pause.
   */
  boolean add(byte[] bytes, int from, int to) throws ProtocolException;

  /** How long the client must be silent before a request is whole, where nothing else tells. */
  long silenceNanos();

  /**
   * The next request, or null if none is whole. An end mark says that the client has left.
   *
   * @param silent whether no more bytes are to be waited for
   */
  @Nullable HttpRequestRecord next(boolean silent, boolean inputEnded) throws ProtocolException;

  /** The client gets this response. Returns it as it is to be recorded. */
  RecordedResponse answered(HttpRequestRecord request, RecordedResponse response);

  /** What the client gets in the place of an answer, before its connection ends. */
  RecordedResponse refusal(String why);

  HttpRequestRecord endMark();

  Sharing sharingOf(HttpRequestRecord request);

  /** Only callers with an equal one may share an answer. */
  String scope();

  /**
   * Whether the callers who shared this response must go on together, on the connection that gave
   * it.
   */
  boolean binds(RecordedResponse response);

  /**
   * The response to a request, from that to a like one of another caller; null if it does not fit.
   */
  @Nullable RecordedResponse adapt(HttpRequestRecord asked, HttpRequestRecord ran);

  /**
   * Whether a request only reads, and asks for something else than the one that ran. It can then
   * run too.
   */
  default boolean readsOtherRows(HttpRequestRecord asked, HttpRequestRecord ran) {
    return false;
  }

  /**
   * The callers have parted. Ends what was left open on this one's own connection, and then runs
   * {@code done}.
   */
  void parted(Runnable done);
}
