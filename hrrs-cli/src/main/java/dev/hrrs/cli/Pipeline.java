package dev.hrrs.cli;

import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.HttpRequestRecordReader;
import dev.hrrs.api.HttpRequestRecordWriter;
import dev.hrrs.api.RecordTransformer;
import dev.hrrs.api.SkipHandler;
import dev.hrrs.api.internal.ParallelReader;
import dev.hrrs.api.internal.Text;
import dev.hrrs.api.internal.TransformingReader;
import dev.hrrs.distiller.Script;
import dev.hrrs.distiller.internal.Middleware;
import dev.hrrs.records.internal.Location;
import dev.hrrs.rules.Rules;
import java.io.Closeable;
import java.io.IOException;
import java.util.List;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;

/** What every command does to its records: select, rewrite, script, middleware, redact, set. */
final class Pipeline implements Closeable {
  private final Rules rules;
  private final SkipHandler skipHandler;
  private final @Nullable RecordTransformer script;
  private final @Nullable Middleware middleware;

  Pipeline(CommandSpec command, RuleOptions options, SkipHandler skipHandler, List<String> outputs)
      throws IOException {
    this.skipHandler = skipHandler;
    rules = options.toRules(command);
    if (options.middlewareTimeout.isZero()) {
      throw new IllegalArgumentException("--middleware-timeout must be longer than 0");
    }
    script = options.script == null ? null : load(options.script, options, outputs);
    middleware =
        options.middleware == null
            ? null
            : new Middleware(options.middleware, options.middlewareTimeout);
  }

  private static RecordTransformer load(String script, RuleOptions options, List<String> outputs)
      throws IOException {
    if (Pipeline.class.getResource("/org/graalvm/polyglot/Context.class") == null) {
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
    JvmQuirks.markUnsafeWarningAsGiven();
    // What a script prints must not mix with the data on standard output.
    System.setOut(System.err);
    return Script.load(
        file.path(),
        options.scriptTrusted ? Script.Trust.FULL : Script.Trust.ALLOW_LIST,
        options.limits());
  }

  /**
   * Reads files once beforehand, so that a secret is also replaced in the records before the one
   * that shows it. Scripts and middleware may have effects, and so do not see this pass.
   */
  void learnSecrets(InputOptions input, BooleanSupplier stopped) throws IOException {
    if (!rules.redacts() || !input.areFiles() || !input.areRepeatable()) {
      return;
    }
    try (HttpRequestRecordReader records =
        new ParallelReader(input.openQuietly(), rules::forkLearning, skip -> {})) {
      while (!stopped.getAsBoolean() && records.read() != null) {
        // Reading is all that it takes.
      }
    }
  }

  HttpRequestRecordReader apply(HttpRequestRecordReader source) {
    return redacted(prepared(source, middleware));
  }

  /**
   * Redaction is most of the work where there is any, and a file can be read ahead for other
   * threads to share it.
   */
  HttpRequestRecordReader applyToFiles(HttpRequestRecordReader source) {
    return rules.redacts()
        ? new ParallelReader(prepared(source, middleware), rules::forkRedaction, skipHandler)
        : apply(source);
  }

  /**
   * In a replay the middleware comes last, so that it sees each request when it is due, and the
   * live responses before it.
   */
  HttpRequestRecordReader applyBeforeSending(HttpRequestRecordReader source) {
    return redacted(prepared(source, null));
  }

  private HttpRequestRecordReader prepared(
      HttpRequestRecordReader source, @Nullable Middleware process) {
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
    records = script == null ? records : new TransformingReader(records, script, skipHandler);
    return process == null ? records : process.filter(records);
  }

  private HttpRequestRecordReader redacted(HttpRequestRecordReader records) {
    return rules.isEmpty()
        ? records
        : new TransformingReader(
            records, record -> List.of(rules.redactAndSet(record)), skipHandler);
  }

  @Nullable Middleware middleware() {
    return middleware;
  }

  /** Live responses hold secrets too. */
  HttpRequestRecordWriter redacting(HttpRequestRecordWriter writer) {
    return new HttpRequestRecordWriter() {
      @Override
      public void write(HttpRequestRecord record) throws IOException {
        writer.write(rules.redact(record));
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
  void report() {
    rules.unmatched().forEach(rule -> Console.warn("--" + rule + " matched nothing"));
    if (rules.redacts()) {
      RedactionReport.print(rules.redactionSummary());
    }
    if (middleware != null && middleware.ignored() > 0) {
      Console.warn(
          "the middleware sent "
              + middleware.ignored()
              + " requests after --middleware-timeout or under ids of its own; they were not used");
    }
  }

  @Override
  public void close() throws IOException {
    try (script) {
      if (middleware != null) {
        middleware.close();
      }
    }
  }
}
