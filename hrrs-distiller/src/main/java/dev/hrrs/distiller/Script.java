package dev.hrrs.distiller;

import com.vlkan.hrrs.api.ImmutableHttpRequestRecord;
import dev.hrrs.api.HttpRequestRecord;
import dev.hrrs.api.RecordTransformer;
import dev.hrrs.api.internal.Text;
import dev.hrrs.records.internal.TextFiles;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import org.graalvm.polyglot.Context;
import org.graalvm.polyglot.PolyglotException;
import org.graalvm.polyglot.Source;
import org.graalvm.polyglot.SourceSection;
import org.graalvm.polyglot.Value;
import org.jspecify.annotations.Nullable;

/**
 * A JavaScript file whose {@code transform(record)} returns a record, or null to drop it. One
 * thread at a time may use it. What it prints goes to standard error.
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

  private final String name;
  private final Context context;
  private final Value transform;
  private @Nullable String refusedClass;

  private Script(String name, String code, Trust trust) throws ScriptException {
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
      transform = context.eval("js", "typeof transform === 'function' ? transform : null");
    } catch (PolyglotException failure) {
      ScriptException described = describe(failure, "");
      close();
      throw described;
    }
    if (transform.isNull()) {
      close();
      throw new ScriptException(name + ": defines no function transform(record)", null);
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
    return new Script(file.toString(), TextFiles.read(file), trust);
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
    Value result;
    try {
      result = transform.execute(ImmutableHttpRequestRecord.wrap(record));
    } catch (PolyglotException failure) {
      throw describe(failure, "record " + Text.quote(record.id()) + ": ");
    }
    try {
      if (result.isHostObject()
          && result.asHostObject() instanceof ImmutableHttpRequestRecord returned) {
        return List.of(returned.unwrap());
      }
    } catch (IllegalArgumentException invalid) {
      throw badResult(record, "a record in which " + Text.cause(invalid));
    }
    // Both are null to the engine, but a forgotten return must not pass for a wish to drop.
    if (result.isNull() && !result.toString().equals("undefined")) {
      return List.of();
    }
    throw badResult(record, kindOf(result) + "; return a record, or null to drop it");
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
            + ": transform returned "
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
