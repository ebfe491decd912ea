package dev.hrrs.system.applications;

import java.io.IOException;
import java.nio.file.Path;
import org.openqa.selenium.By;

/** What a user does on the notes page. */
final class NotesUser implements AutoCloseable {
  private final ChromiumSession browser;
  private final Account account;

  NotesUser(Path scratch, Account account) throws IOException {
    this.browser = new ChromiumSession(scratch);
    this.account = account;
  }

  void logIn(String site) {
    browser.open(site + "/");
    awaitStatus("Logged out");
    browser.follow(By.id("log-in"));
    browser.fill(By.name("username"), account.username());
    browser.fill(By.name("password"), account.password());
    browser.follow(By.cssSelector("[type=submit]"));
    awaitStatus("Logged in");
  }

  void add(String title, int priority) {
    browser.fill(By.cssSelector("#new-note [name=title]"), title);
    browser.fill(By.cssSelector("#new-note [name=priority]"), priority);
    browser.find(By.cssSelector("#new-note button")).click();
    awaitStatus("Added " + title);
  }

  void rename(String title, String newTitle) {
    browser.fill(control(title, "title"), newTitle);
    browser.find(control(title, "save")).click();
    awaitStatus("Saved " + newTitle);
  }

  void attach(String title, Path file) {
    browser.find(control(title, "file")).sendKeys(file.toString());
    awaitStatus("Attached " + file.getFileName());
  }

  void delete(String title) {
    browser.find(control(title, "delete")).click();
    awaitStatus("Deleted " + title);
  }

  void logOut() {
    browser.follow(By.id("log-out"));
    awaitStatus("Logged out");
  }

  private static By control(String title, String name) {
    return By.xpath("//form[h2='%s']/*[@name='%s']".formatted(title, name));
  }

  private void awaitStatus(String status) {
    browser.awaitText(By.id("status"), status);
  }

  @Override
  public void close() {
    browser.close();
  }
}
