package dev.hrrs.system.applications;

import static dev.hrrs.system.applications.Account.ALICE;
import static dev.hrrs.system.applications.Account.BOB;

import dev.hrrs.testing.Prerequisites;
import dev.hrrs.testing.Program;
import dev.hrrs.testing.ScriptedServer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/** The application in {@code oauth-app}, which has a signing key of its own at each start. */
final class NotesInstance implements ApplicationInstance {
  private final int port;
  private final SqliteDatabase database;
  private final Program process;

  /** On a free port, with only its own origin registered for redirects. */
  static NotesInstance start(Path scratch, StartingRows rows)
      throws IOException, InterruptedException {
    int port = ScriptedServer.closedPort();
    return new NotesInstance(scratch, rows, port, "http://localhost:" + port);
  }

  /** Empty, and with another number in its JSON. */
  static NotesInstance nextBuild(Path scratch) throws IOException, InterruptedException {
    int port = ScriptedServer.closedPort();
    return new NotesInstance(
        scratch, StartingRows.NONE, port, "http://localhost:" + port, "--notes.kept-days=31");
  }

  /** Empty, and with only the proxy's origin registered for redirects. */
  static NotesInstance startBehind(RecordingProxy proxy, Path scratch, int port)
      throws IOException, InterruptedException {
    return new NotesInstance(scratch, StartingRows.NONE, port, proxy.url());
  }

  private NotesInstance(
      Path scratch, StartingRows rows, int port, String origin, String... settings)
      throws IOException, InterruptedException {
    this.port = port;
    Path directory = Files.createTempDirectory(scratch, "notes");
    database = new SqliteDatabase(directory.resolve("notes.sqlite3"));
    List<Object> arguments = new ArrayList<>();
    Collections.addAll(
        arguments,
        "-Xmx256m",
        "-XX:+UseSerialGC",
        // The process is killed, so it can't remove what Tomcat and SQLite unpack.
        "-Djava.io.tmpdir=" + directory,
        "-jar",
        Prerequisites.projectRoot().resolve("testing/hrrs-system-tests/oauth-app/target/notes.jar"),
        "--server.port=" + port,
        "--notes.origin=" + origin,
        "--notes.accounts=" + ALICE.asArgument() + "," + BOB.asArgument());
    if (rows == StartingRows.OTHER_PEOPLES) {
      arguments.add("--spring.sql.init.data-locations=classpath:other-rows.sql");
    }
    Collections.addAll(arguments, (Object[]) settings);
    process = Program.java(directory, arguments.toArray());
    try {
      process.awaitOutput("(Started) NotesApplication");
    } catch (AssertionError | InterruptedException notStarted) {
      process.close();
      throw notStarted;
    }
  }

  @Override
  public String url() {
    return "http://localhost:" + port;
  }

  @Override
  public List<String> contents() throws SQLException {
    List<String> contents = new ArrayList<>();
    contents.addAll(database.rows("select 'note', owner, title, priority from note"));
    contents.addAll(
        database.rows(
            """
            select 'attachment', attachment.owner, title, name, content
            from attachment left join note on note.id = note_id
            """));
    contents.addAll(database.rows("select 'audit', username, event from login_audit"));
    return contents;
  }

  @Override
  public List<String> rowsWithIds() throws SQLException {
    return database.dump("note", "attachment");
  }

  @Override
  public void close() throws IOException {
    process.close();
  }
}
