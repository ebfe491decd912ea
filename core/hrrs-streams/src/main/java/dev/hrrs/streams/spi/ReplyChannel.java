package dev.hrrs.streams.spi;

import dev.hrrs.api.Acknowledgement;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.RecordRejectedException;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** The way back to the peer that a record came from. It travels as the record's acknowledgement. */
public interface ReplyChannel extends Acknowledgement {
  /** The setting that asks an input to attach one to each record. */
  String WANTED = "replies";

  /** Null if the record has no peer, or has been dealt with. */
  static @Nullable ReplyChannel of(HttpRequestRecord record) {
    return record.receipt().acknowledgement() instanceof ReplyChannel channel ? channel : null;
  }

  /** Whether its input keeps it until it is acknowledged, and would give it again. */
  static boolean isKeptByInput(HttpRequestRecord record) {
    Acknowledgement pending = record.receipt().acknowledgement();
    return pending != null && (!(pending instanceof ReplyChannel channel) || channel.keepsRecord());
  }

  /** The result completes once the answer has gone out, and fails if it cannot. */
  CompletableFuture<?> reply(HttpRequestRecord record, OutgoingBody body)
      throws RecordRejectedException;

  default boolean keepsRecord() {
    return false;
  }
}
