package dev.hrrs.testing;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.net.URLDecoder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Opens a page in Chromium, with no network beyond loopback. */
public final class Browser {
  private Browser() {}

  /**
   * Runs a script with {@code page} bound to the loaded document, and returns its value as text.
   * The page is in a frame, so that it is tested as it was written.
   */
  public static String evaluate(Path file, String script) throws IOException, InterruptedException {
    Path driver = file.resolveSibling("driver.html");
    Files.writeString(
        driver,
        "<!DOCTYPE html><meta charset=utf-8><iframe width=1200 height=900 src='"
            + file.getFileName()
            + "'></iframe><pre></pre><script>onload = () => { const page = frames[0].document; "
            + "document.querySelector('pre').textContent = '[' + encodeURIComponent((() => {"
            + script
            + "})()) + ']'; }</script>");
    Program.Result result =
        start(
                file.resolveSibling("."),
                "--allow-file-access-from-files",
                "--dump-dom",
                driver.toUri())
            .await();
    Matcher value = Pattern.compile("<pre>\\[(.*?)]</pre>").matcher(result.out());
    if (!value.find()) {
      throw new AssertionError("the script gave no value: " + result);
    }
    return URLDecoder.decode(value.group(1), UTF_8);
  }

  /** The page stays open until the program is closed. */
  public static Program open(Path directory, String url) throws IOException {
    return start(directory, url);
  }

  private static Program start(Path directory, Object... arguments) throws IOException {
    return Program.start(
        directory,
        Stream.concat(
                Stream.of(
                    Prerequisites.program("chromium"),
                    "--headless",
                    // Chromium's sandbox refuses to start as root, which is how containers run
                    // tests.

                    "root".equals(System.getProperty("user.name"))
                        ? "--no-sandbox"
                        : "--no-default-browser-check",
                    "--disable-gpu",
                    "--no-first-run",
                    "--disable-background-networking",
                    "--disable-component-update",
                    "--disable-sync",
                    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
                    "--user-data-dir=" + directory.resolve("profile")),
                Arrays.stream(arguments))
            .toArray());
  }
}
