package dev.hrrs.system.applications;

import java.io.Closeable;
import java.io.IOException;
import java.sql.SQLException;
import java.util.List;

/** A running application with a database of its own. */
interface ApplicationInstance extends Closeable {
  String url();

  /** What is stored, by content: ids are left out, and foreign keys are resolved. */
  List<String> contents() throws IOException, SQLException;

  /** The rows that users can edit, exactly as they are stored. */
  List<String> rowsWithIds() throws SQLException;
}
