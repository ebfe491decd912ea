package dev.hrrs.distiller;

import dev.hrrs.api.Headers;
import java.util.List;
import java.util.Locale;
import org.graalvm.polyglot.Value;
import org.graalvm.polyglot.proxy.ProxyArray;
import org.graalvm.polyglot.proxy.ProxyExecutable;
import org.jspecify.annotations.Nullable;

/** Headers by name, in any case, much as the web's {@code Headers} has them. */
final class HeadersView extends ViewObject {
  private static final List<String> MEMBERS =
      List.of("get", "getAll", "has", "set", "append", "delete", "names");

  Headers headers;

  HeadersView(Headers headers) {
    this.headers = headers;
  }

  @Override
  List<String> members() {
    return MEMBERS;
  }

  @Override
  public Object getMember(String key) {
    return (ProxyExecutable) arguments -> call(key, arguments);
  }

  private @Nullable Object call(String method, Value[] arguments) {
    int needed =
        method.equals("names") ? 0 : method.equals("set") || method.equals("append") ? 2 : 1;
    if (arguments.length < needed) {
      throw new IllegalArgumentException("headers." + method + " takes " + needed + " arguments");
    }
    String name = needed == 0 ? "" : text("a header's name", arguments[0]);
    return switch (method) {
      case "get" -> headers.first(name);
      case "has" -> headers.first(name) != null;
      case "getAll" -> ProxyArray.fromArray(headers.all(name).toArray());
      case "names" ->
          ProxyArray.fromArray(
              headers.asList().stream()
                  .map(header -> header.name().toLowerCase(Locale.ROOT))
                  .distinct()
                  .toArray());
      default -> {
        headers =
            needed == 1
                ? headers.without(name)
                : method.equals("set")
                    ? headers.with(name, text("a header's value", arguments[1]))
                    : headers.plus(name, text("a header's value", arguments[1]));
        yield null;
      }
    };
  }
}
