package dev.hrrs.pipeline.spi;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.HttpRequestRecordReader;
import dev.hrrs.api.HttpRequestRecordWriter;
import dev.hrrs.api.RecordTransformer;
import dev.hrrs.api.SkipHandler;
import dev.hrrs.api.spi.Text;
import dev.hrrs.pipeline.internal.JsonLinesProcess;
import dev.hrrs.pipeline.internal.Prettifier;
import dev.hrrs.pipeline.internal.RedactionReport;
import dev.hrrs.pipeline.internal.SkippingTransformer;
import dev.hrrs.pipeline.internal.TelegramReader;
import dev.hrrs.pipeline.internal.TelegramSplitter;
import dev.hrrs.rules.Rules;
import dev.hrrs.streams.spi.Closer;
import dev.hrrs.streams.spi.Location;
import dev.hrrs.streams.spi.Messages;
import dev.hrrs.streams.spi.OutgoingBody;
import dev.hrrs.streams.spi.ParallelReader;
import dev.hrrs.streams.spi.TelegramLayout;
import dev.hrrs.streams.spi.TransformingReader;
import dev.hrrs.streams.spi.Units;
import java.io.Closeable;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.ServiceLoader;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * What every command does to its records: read telegrams, select, rewrite, script, process,
 * middleware, redact, set.
 */
public final class PipelineStages implements Closeable {
  private final Rules rules;
  private final SkipHandler skipHandler;
  private final Consumer<String> notices;
  private final List<RecordTransformer> transformers = new ArrayList<>();
  private final @Nullable Middleware middleware;
  private final @Nullable TelegramLayout layout;
  private final OutgoingBody outgoing;
  private final boolean marksReplayed;
  private final boolean anyOrder;
  private final @Nullable Prettifier prettifier;

  /** The {@code own} transformers follow the script. No script may be among the {@code outputs}. */
  public PipelineStages(
      PipelineDescription description,
      List<RecordTransformer> own,
      List<String> outputs,
      SkipHandler skipHandler,
      Consumer<String> notices)
      throws IOException {
    this.skipHandler = skipHandler;
    this.notices = notices;
    rules = rulesOf(description);
    layout = layoutOf(description);
    prettifier = GoReplayStages.prettifier(description);
    anyOrder = description.isOn("middleware-any-order");
    marksReplayed = description.isOn("mark-replayed");
    outgoing = new OutgoingBody(description.storeSettings());
    Duration timeout =
        description.value("middleware-timeout", Duration.ofSeconds(5), Units::duration);
    if (timeout.isZero()) {
      throw new IllegalArgumentException("--middleware-timeout must be longer than 0");
    }
    transformers.addAll(GoReplayStages.of(description));
    String script = description.text("script");
    if (script != null) {
      RecordTransformer loaded = load(script, description, outputs);
      transformers.add(
          description.outlastsScriptErrors() ? new SkippingTransformer(loaded) : loaded);
    }
    String process = description.text("process");
    if (process != null) {
      transformers.add(
          new JsonLinesProcess(
              process,
              description.directory(),
              description.value(
                  "process-timeout", Duration.ofSeconds(10), Units::positiveDuration)));
    }
    transformers.addAll(own);
    String command = description.text("middleware");
    middleware = command == null ? null : new Middleware(command, timeout, description.directory());
  }

  /** Refuses what the constructor would, and starts no process. */
  public static void check(PipelineDescription description) throws IOException {
    PipelineDescription quiet = description.copy();
    quiet.remove("process");
    quiet.remove("middleware");
    new PipelineStages(quiet, List.of(), description.all("output"), skip -> {}, notice -> {})
        .close();
  }

  private static @Nullable TelegramLayout layoutOf(PipelineDescription description) {
    TelegramLayout layout = TelegramLayout.of(description.storeSettings());
    if (layout == null && description.isOn("resync")) {
      throw new IllegalArgumentException("--resync needs --telegram");
    }
    return layout;
  }

  private HttpRequestRecordReader withFields(HttpRequestRecordReader records, SkipHandler misfits) {
    return layout == null ? records : new TelegramReader(records, layout, misfits);
  }

  private static Rules rulesOf(PipelineDescription description) {
    Rules.Builder rules =
        Rules.builder()
            .limits(description.bodyLimits())
            .audit()
            .secretMemory(Runtime.getRuntime().maxMemory() / 6);
    for (String name : Rules.NAMES) {
      for (String value : description.all(name)) {
        try {
          if (name.equals("redact")) {
            rules.addAll(name, value.isBlank() ? "''" : value);
          } else {
            rules.add(name, value);
          }
        } catch (IllegalArgumentException invalid) {
          throw new IllegalArgumentException("--" + name + ": " + Text.cause(invalid), invalid);
        }
      }
    }
    return rules.build();
  }

  private static RecordTransformer load(
      String script, PipelineDescription description, List<String> outputs) throws IOException {
    ScriptEngine engine =
        ServiceLoader.load(ScriptEngine.class, ScriptEngine.class.getClassLoader())
            .findFirst()
            .orElseThrow(
                () ->
                    new IllegalArgumentException(
                        "a script needs dev.hrrs:hrrs-distiller on the class path"));
    if (!engine.isAvailable()) {
      throw new IllegalArgumentException(
          "this jar has no JavaScript engine; for --script, run the same command with hrrs.jar");
    }
    if (!(Location.parse(script) instanceof Location.Local file)) {
      throw new IllegalArgumentException(
          "--script takes a path or a file: URI, not " + Text.quote(script));
    }
    if (outputs.stream().map(Location::parse).anyMatch(file::equals)) {
      throw new IllegalArgumentException(
          "the output " + script + " is also the script; write to another file");
    }
    return engine.load(file.path(), description.isOn("script-trusted"), description.bodyLimits());
  }

  /**
   * Reads files once beforehand, so that a secret is also replaced in the records before the one
   * that shows it. Scripts and middleware may have effects, and so do not see this pass.
   */
  public void learnSecrets(PipelineInputs input, BooleanSupplier stopped) throws IOException {
    if (!rules.redacts() || !input.areFiles() || !input.areRepeatable()) {
      return;
    }
    try (HttpRequestRecordReader records =
        new ParallelReader(
            withFields(input.openQuietly(), skip -> {}), rules::forkLearning, skip -> {})) {
      while (!stopped.getAsBoolean() && records.read() != null) {
        // Reading is all that it takes.
      }
    }
  }

  public HttpRequestRecordReader apply(HttpRequestRecordReader source) {
    return redacted(prepared(source, middleware));
  }

  /**
   * Redaction is most of the work where there is any, and a file can be read ahead for other
   * threads to share it.
   */
  HttpRequestRecordReader applyInParallel(HttpRequestRecordReader source) {
    return new ParallelReader(prepared(source, middleware), rules::forkRedaction, skipHandler);
  }

  boolean redacts() {
    return rules.redacts();
  }

  /** Such code may count on its thread, and on each record being written before the next comes. */
  boolean runUsersCode() {
    return middleware != null || !transformers.isEmpty();
  }

  /**
   * In a replay the middleware comes last, so that it sees each request when it is due, and the
   * live responses before it.
   */
  public HttpRequestRecordReader applyBeforeSending(HttpRequestRecordReader source) {
    HttpRequestRecordReader records = redacted(prepared(source, null));
    return !outgoing.joinsFields()
        ? records
        : new TransformingReader(
            records,
            record ->
                List.of(
                    OutgoingBody.isNoMessage(record)
                        ? record
                        : record.toBuilder().payload(outgoing.of(record)).build()),
            skipHandler);
  }

  private HttpRequestRecordReader prepared(
      HttpRequestRecordReader given, @Nullable Middleware process) {
    HttpRequestRecordReader source = withFields(given, skipHandler);
    rules.restart();
    HttpRequestRecordReader records =
        rules.isEmpty()
            ? source
            : new TransformingReader(
                source,
                new RecordTransformer() {
                  @Override
                  public List<HttpRequestRecord> transform(HttpRequestRecord record)
                      throws IOException {
                    HttpRequestRecord kept = rules.selectAndRewrite(record);
                    return kept == null ? List.of() : List.of(kept);
                  }

                  @Override
                  public boolean isFinished() {
                    return rules.isFinished();
                  }
                },
                skipHandler);
    for (RecordTransformer transformer : transformers) {
      records = new TransformingReader(records, transformer, skipHandler);
    }
    return process == null
        ? records
        : anyOrder ? process.filterInAnyOrder(records) : process.filter(records);
  }

  private HttpRequestRecordReader redacted(HttpRequestRecordReader records) {
    return rules.isEmpty()
        ? records
        : new TransformingReader(
            records, record -> List.of(rules.redactAndSet(record)), skipHandler);
  }

  /** For a record with a live response, which has been through none of the stages. */
  public HttpRequestRecord prettified(HttpRequestRecord record) {
    return prettifier == null ? record : prettifier.transform(record).get(0);
  }

  public @Nullable Middleware middleware() {
    return middleware;
  }

  /**
   * For a tool's output. Live responses hold secrets too, and the answer to a poll holds its
   * telegram.
   */
  public HttpRequestRecordWriter redacting(HttpRequestRecordWriter writer) {
    TelegramSplitter polls = layout == null ? null : new TelegramSplitter(layout);
    return new HttpRequestRecordWriter() {
      @Override
      public void write(HttpRequestRecord record) throws IOException {
        if (polls != null && Messages.TIMER.equals(record.client()) && record.response() == null) {
          skipHandler.skipped(TelegramSplitter.unanswered(record));
          return;
        }
        for (HttpRequestRecord each :
            polls != null && TelegramSplitter.isPoll(record)
                ? polls.split(record, skipHandler)
                : List.of(record)) {
          for (HttpRequestRecord marked :
              marksReplayed ? GoReplayStages.markReplayed(each) : List.of(each)) {
            writer.write(rules.redact(prettified(marked)));
          }
        }
      }

      @Override
      public void flush() throws IOException {
        writer.flush();
      }

      @Override
      public void close() throws IOException {
        writer.close();
      }
    };
  }

  /** Says what the rules did, or did not do. */
  public void report() {
    rules.unmatched().forEach(rule -> notices.accept("--" + rule + " matched nothing"));
    if (rules.redacts()) {
      RedactionReport.tell(notices, rules.redactionSummary());
    }
    if (middleware != null && middleware.ignored() > 0) {
      notices.accept(
          "the middleware sent "
              + middleware.ignored()
              + " requests after --middleware-timeout or under ids of its own; they were not used");
    }
  }

  @Override
  public void close() throws IOException {
    List<Closeable> all = new ArrayList<>(transformers);
    if (middleware != null) {
      all.add(0, middleware);
    }
    Closer.forEach(all, Closeable::close);
  }
}
