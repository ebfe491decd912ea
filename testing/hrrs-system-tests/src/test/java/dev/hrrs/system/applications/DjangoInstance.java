package dev.hrrs.system.applications;

import dev.hrrs.testing.Prerequisites;
import dev.hrrs.testing.Program;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.Stream;

/** The Django project among the tests' resources, on a free port. */
final class DjangoInstance implements ApplicationInstance {
  private final Path media;
  private final SqliteDatabase database;
  private final Program process;
  private final String url;

  DjangoInstance(Path scratch, StartingRows rows, Account... accounts)
      throws IOException, InterruptedException {
    this(
        scratch,
        rows == StartingRows.OTHER_PEOPLES ? List.of("--other-rows") : List.of(),
        accounts);
  }

  /** Empty, and with another label, another setting in a script and another redirect. */
  static DjangoInstance nextBuild(Path scratch, Account... accounts)
      throws IOException, InterruptedException {
    return new DjangoInstance(scratch, List.of("--next-build"), accounts);
  }

  private DjangoInstance(Path scratch, List<String> flags, Account... accounts)
      throws IOException, InterruptedException {
    Path directory = Files.createTempDirectory(scratch, "django");
    media = Files.createDirectory(directory.resolve("media"));
    database = new SqliteDatabase(directory.resolve("library.sqlite3"));
    // This script names the Python that has Django, which the first on the PATH may not be.
    List<Object> command = new ArrayList<>(List.of(Prerequisites.program("django-admin"), "serve"));
    Collections.addAll(
        command,
        "--settings=library.settings",
        "--pythonpath="
            + Prerequisites.projectRoot()
                .resolve("testing/hrrs-system-tests/target/test-classes/django"));
    command.addAll(flags);
    Stream.of(accounts).map(Account::asArgument).forEach(command::add);
    process = Program.start(directory, command.toArray());
    try {
      url = "http://localhost:" + process.awaitOutput("serving on port (\\d+)\\.");
    } catch (AssertionError | InterruptedException notStarted) {
      process.close();
      throw notStarted;
    }
  }

  @Override
  public String url() {
    return url;
  }

  @Override
  public List<String> contents() throws IOException, SQLException {
    List<String> contents = new ArrayList<>();
    contents.addAll(database.rows("select 'author', name from library_author"));
    contents.addAll(
        database.rows(
            """
            select 'book', title, name, copies, iif(cover = '', 'no cover', cover)
            from library_book left join library_author author on author.id = author_id
            """));
    contents.addAll(
        database.rows(
            """
            select 'log', username,
              case action_flag when 1 then 'added' when 2 then 'changed' else 'deleted' end,
              object_repr
            from django_admin_log left join auth_user on auth_user.id = user_id
            """));
    contents.addAll(
        database.rows("select 'has logged in', username from auth_user where last_login not null"));
    // Logging out deletes the session, so a finished flow leaves none.
    contents.addAll(database.rows("select 'open session' from django_session"));
    try (Stream<Path> files = Files.list(media)) {
      for (Path file : files.toList()) {
        contents.add(
            "file | " + file.getFileName() + " | " + Upload.describe(Files.readAllBytes(file)));
      }
    }
    return contents;
  }

  @Override
  public List<String> rowsWithIds() throws SQLException {
    return database.dump("library_author", "library_book");
  }

  @Override
  public void close() throws IOException {
    process.close();
  }
}
