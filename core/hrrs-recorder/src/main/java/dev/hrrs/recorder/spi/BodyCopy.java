package dev.hrrs.recorder.spi;

import static dev.hrrs.recorder.spi.MemoryPool.CHUNK_BYTES;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;

/**
 * The first bytes of a body, in pooled chunks, and the count of all of them. It is locked since an
 * asynchronous application may still write while the container completes its request.
 */
public final class BodyCopy {
  private final MemoryPool pool;
  private final int limit;
  private final List<byte[]> chunks = new ArrayList<>();
  private int kept;
  private long seen;
  private boolean sealed;
  private boolean starved;
  private boolean released;

  public BodyCopy(MemoryPool pool, int limit) {
    this.pool = pool;
    this.limit = limit;
  }

  public synchronized void append(int value) {
    if (admit(1) == 1) {
      chunks.get(kept / CHUNK_BYTES)[kept % CHUNK_BYTES] = (byte) value;
      kept++;
    }
  }

  public void append(byte[] bytes) {
    append(bytes, 0, bytes.length);
  }

  public void append(byte[] bytes, int offset, int length) {
    append(ByteBuffer.wrap(bytes), offset, length);
  }

  /** Copies a range of the buffer, and leaves its position alone. */
  public synchronized void append(ByteBuffer bytes, int offset, int length) {
    int wanted = admit(length);
    for (int done = 0; done < wanted; ) {
      int count = Math.min(wanted - done, CHUNK_BYTES - kept % CHUNK_BYTES);
      bytes.get(offset + done, chunks.get(kept / CHUNK_BYTES), kept % CHUNK_BYTES, count);
      kept += count;
      done += count;
    }
  }

  /** Counts bytes that passed but are not to be had. What was kept is then only a prefix. */
  public synchronized void pass(long length) {
    seen += sealed ? 0 : length;
  }

  /** Counts these bytes, and makes room for as many of them as are to be kept. */
  private int admit(int length) {
    if (sealed || length <= 0) {
      return 0;
    }
    int wanted = seen > kept ? 0 : Math.min(length, limit - kept);
    seen += length;
    int missingChunks =
        (int) (((long) kept + wanted + CHUNK_BYTES - 1) / CHUNK_BYTES) - chunks.size();
    if (missingChunks > 0 && !pool.take(missingChunks, chunks)) {
      starved = true;
      release();
      return 0;
    }
    return wanted;
  }

  /** How many more bytes would be kept. */
  public synchronized int room() {
    return sealed || seen > kept ? 0 : limit - kept;
  }

  public synchronized long seen() {
    return seen;
  }

  public synchronized boolean isStarved() {
    return starved;
  }

  /** Ignores whatever is appended from now on. */
  public synchronized void seal() {
    sealed = true;
  }

  /** Forgets the bytes so far, and takes new ones. */
  public synchronized void restart() {
    pool.give(chunks);
    kept = 0;
    seen = 0;
    sealed = released;
  }

  /** The kept bytes, but no more than {@code most}. */
  public synchronized byte[] toArray(long most) {
    byte[] bytes = new byte[(int) Math.min(kept, most)];
    for (int from = 0; from < bytes.length; from += CHUNK_BYTES) {
      System.arraycopy(
          chunks.get(from / CHUNK_BYTES),
          0,
          bytes,
          from,
          Math.min(CHUNK_BYTES, bytes.length - from));
    }
    return bytes;
  }

  /** Gives the chunks back for good. They may hold another request's body from here on. */
  public synchronized void release() {
    released = true;
    restart();
  }
}
