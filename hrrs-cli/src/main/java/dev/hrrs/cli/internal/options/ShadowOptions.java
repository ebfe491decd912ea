package dev.hrrs.cli.internal.options;

import dev.hrrs.api.spi.Text;
import dev.hrrs.cli.internal.process.Console;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.BiPredicate;
import java.util.regex.Pattern;
import picocli.CommandLine.Option;

/** Which requests a proxy copies to the other instances. */
public final class ShadowOptions {

  @Option(
      names = "--shadow-methods",
      paramLabel = "METHOD",
      split = ",",
      description = "Copy only requests with these methods, such as GET,HEAD.")
  List<String> methods = new ArrayList<>();

  @Option(
      names = "--shadow-url",
      paramLabel = "RE",
      description = "Copy only requests whose path and query match. It may repeat.")
  List<Pattern> urls = new ArrayList<>();

  public boolean areGiven() {
    return !methods.isEmpty() || !urls.isEmpty();
  }

  public BiPredicate<String, String> selection() {
    Set<String> wanted = new HashSet<>();
    for (String method : methods) {
      if (!method.strip().matches("[A-Za-z][A-Za-z_-]*")) {
        throw new IllegalArgumentException(
            "--shadow-methods: "
                + Text.quote(method)
                + " is no method; give a list such as GET,HEAD");
      }
      wanted.add(method.strip().toUpperCase(Locale.ROOT));
    }
    return (method, target) ->
        (wanted.isEmpty() || wanted.contains(method))
            && (urls.isEmpty() || urls.stream().anyMatch(url -> url.matcher(target).find()));
  }

  public void announce(boolean enforce) {
    if (!areGiven()) {
      Console.warn(
          "every request is copied, so writes are repeated on each instance; --shadow-methods"
              + " GET,HEAD copies only reads");
    } else if (enforce) {
      Console.warn("requests that are not copied are answered unchecked");
    }
  }
}
