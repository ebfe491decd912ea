package dev.hrrs.system.applications;

import static org.awaitility.Awaitility.await;

import dev.hrrs.testing.Prerequisites;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.logging.Level;
import java.util.logging.Logger;
import org.awaitility.core.ConditionTimeoutException;
import org.openqa.selenium.By;
import org.openqa.selenium.WebDriverException;
import org.openqa.selenium.WebElement;
import org.openqa.selenium.chrome.ChromeDriver;
import org.openqa.selenium.chrome.ChromeDriverService;
import org.openqa.selenium.chrome.ChromeOptions;

/** One user's headless Chromium, with a new profile, that can reach only localhost. */
final class ChromiumSession implements AutoCloseable {
  private static final Logger DEVTOOLS_LOG = Logger.getLogger("org.openqa.selenium.devtools");

  static {
    // Selenium warns that it lacks a DevTools binding, which these tests don't need.
    DEVTOOLS_LOG.setLevel(Level.SEVERE);
  }

  private final ChromeDriver driver;

  ChromiumSession(Path scratch) throws IOException {
    ChromeOptions options =
        new ChromeOptions()
            .setBinary(Prerequisites.program("chromium").toFile())
            .addArguments(
                "--headless",
                "--disable-gpu",
                "--disable-quic",
                "--no-first-run",
                "--disable-background-networking",
                "--disable-component-update",
                "--disable-sync",
                "--no-proxy-server",
                "--host-resolver-rules=MAP localhost 127.0.0.1, MAP * ~NOTFOUND",
                "--window-size=1280,1024",
                "--user-data-dir=" + Files.createTempDirectory(scratch, "chromium"));
    // Chromium's sandbox refuses to start as root, which is how containers run tests.
    if ("root".equals(System.getProperty("user.name"))) {
      options.addArguments("--no-sandbox");
    }
    // The password manager's dialogs swallow clicks and keys.
    options.setExperimentalOption(
        "prefs",
        Map.of(
            "credentials_enable_service", false,
            "profile.password_manager_enabled", false,
            "profile.password_manager_leak_detection", false));
    // With both programs named, Selenium never looks for one to download.
    driver =
        new ChromeDriver(
            new ChromeDriverService.Builder()
                .usingDriverExecutable(Prerequisites.program("chromedriver").toFile())
                .build(),
            options);
  }

  void open(String url) {
    driver.get(url);
  }

  WebElement find(By element) {
    return driver.findElement(element);
  }

  /** Replaces the text of a field. */
  void fill(By field, Object value) {
    WebElement input = find(field);
    input.clear();
    input.sendKeys(value.toString());
  }

  /** Clicks, and waits until another page has loaded, even if it has the same address. */
  void follow(By linkOrButton) {
    driver.executeScript("window.previousPage = true");
    find(linkOrButton).click();
    awaitPage(
        "a new page after " + linkOrButton,
        () ->
            Boolean.TRUE.equals(
                driver.executeScript(
                    "return !window.previousPage && document.readyState === 'complete'")));
  }

  void awaitText(By element, String text) {
    awaitPage("'" + text + "' in " + element, () -> find(element).getText().contains(text));
  }

  private void awaitPage(String expectation, Callable<Boolean> condition) {
    try {
      await()
          .pollInSameThread()
          .pollDelay(Duration.ZERO)
          .pollInterval(Duration.ofMillis(20))
          .atMost(Duration.ofSeconds(30))
          // The driver fails a command that meets a navigation.
          .ignoreExceptionsInstanceOf(WebDriverException.class)
          .until(condition);
    } catch (ConditionTimeoutException timeout) {
      throw new AssertionError(
          "expected %s, but %s shows: %s"
              .formatted(expectation, driver.getCurrentUrl(), find(By.tagName("body")).getText()),
          timeout);
    }
  }

  @Override
  public void close() {
    driver.quit();
  }
}
