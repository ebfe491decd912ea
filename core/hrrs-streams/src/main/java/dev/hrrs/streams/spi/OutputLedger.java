package dev.hrrs.streams.spi;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.HttpRequestRecordWriter;
import dev.hrrs.api.Skip;
import dev.hrrs.api.SkipHandler;
import dev.hrrs.api.spi.ReasonCounts;
import dev.hrrs.api.spi.Text;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;

/** Counts the records that a run's outputs were given and do not have. */
public final class OutputLedger implements RefusingWriter.RefusalListener {
  /** More than any batch, within which a second output would refuse the same record. */
  private static final int REMEMBERED = 20_000;

  private final SkipHandler skipHandler;
  private final ReasonCounts refused = new ReasonCounts();
  private final Map<String, Boolean> counted = new LruMap<>(REMEMBERED);
  private final List<DeferringWriter> deferring = new CopyOnWriteArrayList<>();

  private boolean prompt;
  private int outputs;

  public OutputLedger(SkipHandler skipHandler) {
    this.skipHandler = skipHandler;
  }

  /** Takes a writer as its store made it, since a wrapper hides what it can tell. */
  public HttpRequestRecordWriter watch(HttpRequestRecordWriter writer) {
    if (writer instanceof RefusingWriter refusing) {
      refusing.onRefusal(this);
    }
    if (writer instanceof DeferringWriter late) {
      deferring.add(late);
    }
    prompt |= writer instanceof StoreBatchWriter<?> batches && batches.isPrompt();
    outputs++;
    return writer;
  }

  boolean hasOneOutput() {
    return outputs == 1;
  }

  boolean hasPromptOutput() {
    return prompt;
  }

  /** Each refusal is named, and each record counted once. */
  @Override
  public synchronized void refused(HttpRequestRecord record, String reason, String detail)
      throws IOException {
    skipHandler.skipped(new Skip("record " + Text.quote(record.id()), reason, detail));
    if (counted.put(System.identityHashCode(record) + " " + record.id(), true) == null) {
      refused.add(reason);
    }
  }

  public Map<String, Long> refusals() {
    return refused.snapshot();
  }

  public long refusalCount() {
    return refusals().values().stream().mapToLong(Long::longValue).sum();
  }

  /** The most that any output has been flushed with, and has yet to make safe. */
  public long unconfirmed() {
    return deferring.stream().mapToLong(DeferringWriter::unconfirmed).max().orElse(0);
  }
}
