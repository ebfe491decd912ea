package dev.hrrs.distiller;

import com.vlkan.hrrs.api.ImmutableHttpRequestRecord;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.RecordTransformer;
import dev.hrrs.api.spi.Text;
import dev.hrrs.records.spi.TextFiles;
import dev.hrrs.rules.BodyLimits;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import org.graalvm.polyglot.Context;
import org.graalvm.polyglot.PolyglotException;
import org.graalvm.polyglot.Source;
import org.graalvm.polyglot.SourceSection;
import org.graalvm.polyglot.Value;
import org.jspecify.annotations.Nullable;

/**
 * A JavaScript file whose {@code edit(record)}, or {@code transform(record)} in the original's
 * dialect, returns a record, an array of them, or null to drop it. One thread at a time may use it.
 * What it prints goes to standard error.
 */
public final class Script implements RecordTransformer {
  /** How much of Java a script may use. */
  public enum Trust {
    /** Only harmless classes: dates, text, regular expressions, collections and encodings. */
    ALLOW_LIST,
    /** Everything that the process can do. */
    FULL
  }

  /** Nashorn's {@code Java.to} made lists too, and GraalJS's makes only arrays. */
  private static final String CONVERT_TO_LISTS =
      """
      (function (toArray, ArrayList) {
        Java.to = function (items, type) {
          if (!/java\\.util\\.(List|Collection)\\b/.test(String(type))) return toArray(items, type);
          var list = new ArrayList();
          for (var i = 0; i < items.length; i++) list.add(items[i]);
          return list;
        };
      })(Java.to, Java.type('java.util.ArrayList'))
      """;

  /** Whole numbers that a double would round become BigInts. Text that is not JSON gives null. */
  private static final String PARSE_JSON =
      """
      (text => {
        try {
          const plain = JSON.parse(text);
          if (!/\\d{16}/.test(text)) return plain;
          const marked = text.replace(/"(?:[^"\\\\]|\\\\.)*"|-?[\\d.eE+-]+/g, token =>
            /^-?\\d{16,}$/.test(token) && !Number.isSafeInteger(+token) ? `{"\\\\u0000":"${token}"}` : token);
          return JSON.parse(marked, (key, value) => value?.["\\0"] === undefined ? value : BigInt(value["\\0"]));
        } catch (invalid) {
          return null;
        }
      })
      """;

  private static final String PRINT_JSON =
      """
      (json => {
        try {
          return JSON.stringify(json) ?? "";
        } catch (hasBigInts) {
          return JSON.stringify(json, (key, value) => typeof value === "bigint" ? {"\\0": String(value)} : value)
            .replace(/\\{"\\\\u0000":"(-?\\d+)"}/g, "$1");
        }
      })
      """;

  private final String name;
  private final Context context;
  private final Value transform;

  /** Null for a script in the original's dialect. */
  private final BodyView.@Nullable Tools plainView;

  private @Nullable String refusedClass;

  private Script(String name, String code, Trust trust, BodyLimits limits) throws ScriptException {
    this.name = name;
    boolean trusted = trust == Trust.FULL;
    context =
        nashornContext("latest")
            .allowAllAccess(trusted)
            .allowHostAccess(trusted ? JavaAccess.trusted() : JavaAccess.allowList())
            .allowHostClassLookup(className -> trusted || mayLookUp(className))
            .hostClassLoader(Script.class.getClassLoader())
            // Standard input and output may be carrying records.
            .in(InputStream.nullInputStream())
            .out(System.err)
            .err(System.err)
            .build();
    try {
      ReplaceAllDialect.install(context, name, code);
      context.eval("js", CONVERT_TO_LISTS);
      context.eval(Source.newBuilder("js", code, name).buildLiteral());
      // An expression also finds a function that was declared with const or let.
      Value original = context.eval("js", "typeof transform === 'function' ? transform : null");
      transform =
          original.isNull()
              ? context.eval("js", "typeof edit === 'function' ? edit : null")
              : original;
      plainView =
          original.isNull()
              ? new BodyView.Tools(
                  context.eval("js", PARSE_JSON), context.eval("js", PRINT_JSON), limits)
              : null;
    } catch (PolyglotException failure) {
      ScriptException described = describe(failure, "");
      close();
      throw described;
    }
    if (transform.isNull()) {
      close();
      throw new ScriptException(
          name + ": defines no function transform(record) or edit(record)", null);
    }
  }

  static Context.Builder nashornContext(String ecmaScriptVersion) {
    return Context.newBuilder("js")
        .allowExperimentalOptions(true)
        .option("engine.WarnInterpreterOnly", "false")
        .option("js.nashorn-compat", "true")
        .option("js.ecmascript-version", ecmaScriptVersion);
  }

  /** Loads a script that may use only harmless Java classes. */
  public static Script load(Path file) throws IOException {
    return load(file, Trust.ALLOW_LIST);
  }

  public static Script load(Path file, Trust trust) throws IOException {
    return load(file, trust, BodyLimits.DEFAULTS);
  }

  public static Script load(Path file, Trust trust, BodyLimits limits) throws IOException {
    return new Script(file.toString(), TextFiles.read(file), trust, limits);
  }

  private boolean mayLookUp(String className) {
    boolean allowed = JavaAccess.allows(className);
    // The engine also asks about every package on the way to a class.
    if (!allowed
        && className.matches(".*\\.[A-Z]\\w*")
        && !className.matches(".*\\.[A-Z].*\\..*")) {
      refusedClass = className;
    }
    return allowed;
  }

  @Override
  public List<HttpRequestRecord> transform(HttpRequestRecord record) throws ScriptException {
    try {
      Value result =
          transform.execute(
              plainView == null
                  ? ImmutableHttpRequestRecord.wrap(record)
                  : new RecordView(plainView, record));
      // Both are null to the engine, but a forgotten return must not pass for a wish to drop.
      if (result.isNull() && !result.toString().equals("undefined")) {
        return List.of();
      }
      if (!result.hasArrayElements()) {
        return List.of(unwrap(result, record));
      }
      List<HttpRequestRecord> records = new ArrayList<>();
      for (long i = 0; i < result.getArraySize(); i++) {
        records.add(unwrap(result.getArrayElement(i), record));
      }
      return records;
    } catch (PolyglotException failure) {
      throw describe(failure, "record " + Text.quote(record.id()) + ": ");
    } catch (IllegalArgumentException invalid) {
      throw badResult(record, "a record in which " + Text.cause(invalid));
    }
  }

  private HttpRequestRecord unwrap(Value result, HttpRequestRecord given) throws ScriptException {
    if (result.isProxyObject() && result.asProxyObject() instanceof RecordView view) {
      return view.toRecord();
    }
    if (result.isHostObject()
        && result.asHostObject() instanceof ImmutableHttpRequestRecord returned) {
      return returned.unwrap();
    }
    throw badResult(
        given, kindOf(result) + "; return a record, an array of records, or null to drop it");
  }

  /** Names the type and not the value, which may be a secret from the record. */
  private static String kindOf(Value result) {
    if (result.isNull()) {
      return "undefined";
    }
    if (result.isHostObject()
        && result.asHostObject() instanceof ImmutableHttpRequestRecord.Builder) {
      return "a builder without calling build()";
    }
    Value type = result.getMetaObject();
    return "a value of type " + (type == null ? "unknown" : type.getMetaSimpleName());
  }

  private ScriptException badResult(HttpRequestRecord record, String what) {
    return new ScriptException(
        place(transform.getSourceLocation())
            + ": record "
            + Text.quote(record.id())
            + (plainView == null ? ": transform returned " : ": edit returned ")
            + what,
        null);
  }

  private ScriptException describe(PolyglotException failure, String subject) {
    SourceSection where = failure.getSourceLocation();
    for (PolyglotException.StackFrame frame : failure.getPolyglotStackTrace()) {
      if (where == null || !where.getSource().getName().equals(name)) {
        where = frame.getSourceLocation() == null ? where : frame.getSourceLocation();
      }
    }
    // The engine gives no place for a few of its own errors, and the function's is the nearest.
    where = where == null && transform != null ? transform.getSourceLocation() : where;
    String cause =
        failure.isExit()
            ? "the script called exit()"
            : Text.cause(failure).lines().findFirst().orElse("");
    String advice =
        refusedClass == null
            ? ""
            : " ("
                + refusedClass
                + " is not among the Java classes that scripts may use; --script-trusted allows"
                + " all)";
    return new ScriptException(
        place(where)
            + ": "
            + subject
            + cause.replaceFirst(Pattern.quote(name) + ":\\d+:\\d+ ", "")
            + advice,
        failure);
  }

  private String place(@Nullable SourceSection section) {
    return section == null ? name : name + ":" + section.getStartLine();
  }

  @Override
  public void close() {
    try {
      context.close();
    } catch (PolyglotException exited) {
      // A script that called exit() has closed the context already, and that has been reported.
    }
  }
}
