package dev.hrrs.transport.internal;

import dev.hrrs.api.Acknowledgement;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.ReadOptions;
import dev.hrrs.api.Skip;
import dev.hrrs.api.spi.Text;
import dev.hrrs.net.spi.Connection;
import dev.hrrs.net.spi.Protocol;
import dev.hrrs.records.spi.Base64Line;
import dev.hrrs.streams.spi.LruMap;
import dev.hrrs.streams.spi.RecordQueue;
import java.util.Collections;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Semaphore;
import java.util.function.BooleanSupplier;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Takes records from many senders, and acknowledges each once its consumer has dealt with it. */
final class TcpReceiver {

  private static final Logger LOG = LoggerFactory.getLogger(TcpReceiver.class);
  private static final long QUEUE_BYTES = 4 << 20;
  private static final int MAX_SENDERS = 100_000;

  final String token;
  final @Nullable SSLContext tls;
  final ReadOptions options;
  final RecordQueue queue;

  /** Large records are read one at a time, so that many senders cannot fill the heap together. */
  final Semaphore largeRecord = new Semaphore(1);

  private final String name;

  private final Set<String> refusalsLogged = ConcurrentHashMap.newKeySet();
  private final Map<UUID, SenderState> senders =
      Collections.synchronizedMap(new LruMap<>(MAX_SENDERS));

  TcpReceiver(String name, String token, @Nullable SSLContext tls, ReadOptions options) {
    this.name = name;
    this.token = token;
    this.tls = tls;
    this.options = options;
    queue = new RecordQueue(name, options, QUEUE_BYTES);
  }

  Protocol serve(Connection connection) {
    return new SenderConnection(this, connection);
  }

  SenderState stateOf(UUID sender) {
    return senders.computeIfAbsent(sender, unused -> new SenderState());
  }

  void refuse(String peer, String why) {
    options.note("connections refused, since " + why, 1);
    if (refusalsLogged.add(why)) {
      LOG.warn("{} refused {}: {}", name, peer, why);
    }
  }

  /** {@code line} is null if it was over the limit. */
  void receive(SenderState sender, long number, byte @Nullable [] line, String peer) {
    if (!sender.receiveOnce(number, taking(line, sender.acknowledgement(number), number, peer))) {
      options.note("duplicates dropped", 1);
    }
  }

  private BooleanSupplier taking(
      byte @Nullable [] line, Acknowledgement acknowledgement, long number, String peer) {
    String reason = Skip.TOO_LARGE;
    String problem;
    if (line == null) {
      problem = "it is over the limit of " + options.maxLineBytes() + " bytes (max-line-size)";
    } else {
      try {
        HttpRequestRecord record = Base64Line.decode(line, options.maxHeadBytes());
        return () -> queue.add(record, acknowledgement);
      } catch (IllegalArgumentException damaged) {
        reason = Skip.DAMAGED;
        problem = Text.cause(damaged);
      }
    }
    Skip skip = new Skip(name + ", record " + number + " from " + peer, reason, problem);
    return () -> queue.add(skip, acknowledgement);
  }
}
