package dev.hrrs.system.applications;

import java.io.IOException;
import java.nio.file.Path;
import org.openqa.selenium.By;

/** What a member of staff does in Django's admin, by its links and forms alone. */
final class DjangoAdminUser implements AutoCloseable {
  private static final By CONFIRM = By.cssSelector("#content [type=submit]");

  private final ChromiumSession browser;
  private final Account account;

  DjangoAdminUser(Path scratch, Account account) throws IOException {
    this.browser = new ChromiumSession(scratch);
    this.account = account;
  }

  void logIn(String site) {
    browser.open(site + "/admin/");
    browser.fill(By.name("username"), account.username());
    browser.fill(By.name("password"), account.password());
    browser.follow(CONFIRM);
    browser.awaitText(By.id("content"), "Site administration");
  }

  void addAuthor(String name, String address) {
    browser.follow(By.cssSelector("tr.model-author .addlink"));
    browser.fill(By.name("email"), address);
    browser.fill(By.name("name"), name);
    save("was added");
  }

  void addBook(String title, String author, int copies) {
    browser.follow(By.cssSelector("tr.model-book .addlink"));
    browser.fill(By.name("title"), title);
    choose("author", author);
    browser.fill(By.name("copies"), copies);
    save("was added");
  }

  void renameAuthor(String name, String newName) {
    openRow("Authors", name);
    browser.fill(By.name("name"), newName);
    save("was changed");
  }

  void renameBook(String title, String newTitle) {
    openRow("Books", title);
    browser.fill(By.name("title"), newTitle);
    save("was changed");
  }

  void uploadCover(String title, Path file) {
    openRow("Books", title);
    browser.find(By.name("cover")).sendKeys(file.toString());
    save("was changed");
  }

  void deleteBookOnItsPage(String title) {
    openRow("Books", title);
    browser.follow(By.cssSelector(".submit-row .deletelink"));
    browser.follow(CONFIRM);
    awaitSuccess("was deleted");
  }

  void deleteBookFromTheList(String title) {
    openList("Books");
    browser.find(By.xpath("//tr[th/a='%s']//input[@type='checkbox']".formatted(title))).click();
    choose("action", "Delete selected books");
    browser.follow(By.name("index"));
    browser.follow(CONFIRM);
    awaitSuccess("deleted 1 book");
  }

  void logOut() {
    // A link up to Django 4.0, and then a button.
    browser.follow(By.xpath("//*[@id='user-tools']//*[text()='Log out']"));
    browser.awaitText(By.id("content"), "Logged out");
  }

  /** Saving leads to the model's list, so the user is often there already. */
  private void openList(String models) {
    if (!browser.find(By.className("breadcrumbs")).getText().endsWith(models)) {
      browser.follow(By.linkText(models));
    }
  }

  private void openRow(String models, String label) {
    openList(models);
    browser.follow(By.xpath("//*[@id='result_list']//a[.='%s']".formatted(label)));
  }

  private void choose(String select, String label) {
    browser.find(By.xpath("//select[@name='%s']/option[.='%s']".formatted(select, label))).click();
  }

  private void save(String message) {
    browser.follow(By.name("_save"));
    awaitSuccess(message);
  }

  private void awaitSuccess(String message) {
    browser.awaitText(By.cssSelector(".messagelist .success"), message);
  }

  @Override
  public void close() {
    browser.close();
  }
}
