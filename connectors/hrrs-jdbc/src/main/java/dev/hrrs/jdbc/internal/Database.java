package dev.hrrs.jdbc.internal;

import static java.util.Objects.requireNonNullElse;

import dev.hrrs.api.spi.Text;
import dev.hrrs.records.spi.SecretValues;
import dev.hrrs.records.spi.StoreAddress;
import dev.hrrs.streams.spi.Location;
import dev.hrrs.streams.spi.Retries;
import java.io.Closeable;
import java.io.IOException;
import java.net.URI;
import java.sql.BatchUpdateException;
import java.sql.Connection;
import java.sql.Driver;
import java.sql.DriverManager;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.SQLNonTransientConnectionException;
import java.sql.SQLRecoverableException;
import java.sql.Statement;
import java.time.Duration;
import java.util.Arrays;
import java.util.Map;
import java.util.Properties;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * One table, and a connection to its database that is made again when it has broken. For one
 * thread.
 */
final class Database implements Closeable {
  private static final Pattern PASSWORD = Pattern.compile("(?<=[?&;])password=([^&;]*)[&;]?");

  /**
   * Classes of SQLSTATE: the connection, a conflict between transactions, a lack of resources, a
   * shutdown or a failover.
   */
  private static final Pattern TRANSIENT = Pattern.compile("(08|40|53|57|58|70).*|55P03|25006");

  /**
   * Those that are about the table or the user, and so about every row. PostgreSQL has a value of
   * the wrong type among them.
   */
  private static final Pattern FATAL = Pattern.compile("(0A|28|3D|3F|42|XX)(?!804).*");

  final String name;
  final Duration patience;
  private final String url;
  private final Driver driver;
  private final String table;
  private final Properties properties = new Properties();
  private @Nullable Connection connection;
  private String quote = "\"";

  Database(URI location, Map<String, String> settings) throws IOException {
    name = new Location.Store(location).name();
    patience = StoreAddress.patience(settings);
    table = settings.getOrDefault("table", "").strip();
    if (table.isEmpty()) {
      throw new IllegalArgumentException(name + ": name the table with --table");
    }
    String given = "jdbc:" + location.getSchemeSpecificPart();
    Matcher password = PASSWORD.matcher(given);
    if (password.find()) {
      // A driver may log a URL that it cannot read. Only PostgreSQL's decodes its values.
      properties.setProperty(
          "password",
          SecretValues.resolve(
              name + ": the password",
              given.startsWith("jdbc:postgresql:")
                  ? Location.percentDecode(password.group(1).replace('+', ' '))
                  : password.group(1)));
      given = password.replaceFirst("").replaceFirst("[?&;]$", "");
    }
    if (location.getSchemeSpecificPart().matches("(?s)(postgresql|mariadb|mysql)://[^?]*[@&].*")) {
      throw new IllegalArgumentException(
          name
              + ": a JDBC URL takes its login at the end, as in"
              + " ?user=app&password=env:DB_PASSWORD");
    }
    url =
        given.startsWith("jdbc:mysql:") && driverFor(given) == null
            ? given.replaceFirst("mysql", "mariadb")
            : given;
    Driver found = driverFor(url);
    if (found == null) {
      throw new IOException(
          name
              + ": no JDBC driver on the class path takes this URL; hrrs.jar has those for"
              + " jdbc:postgresql://HOST/DATABASE, and for mariadb and mysql");
    }
    driver = found;
    // Without these, a server that has gone silent would be waited on for ever.
    long seconds = Math.max(10, patience.toSeconds());
    if (isPostgres() || isMariaDb()) {
      properties.setProperty(
          "socketTimeout", Long.toString(isPostgres() ? seconds : 1000 * seconds));
    }
    if (isPostgres()) {
      properties.setProperty("logServerErrorDetail", "false");
    }
    if (isMariaDb()) {
      properties.setProperty("allowLocalInfile", "false");
    }
  }

  private static @Nullable Driver driverFor(String url) {
    try {
      return DriverManager.getDriver(url);
    } catch (SQLException none) {
      return null;
    }
  }

  boolean isPostgres() {
    return url.startsWith("jdbc:postgresql:");
  }

  boolean isMariaDb() {
    return url.startsWith("jdbc:mariadb:") || url.startsWith("jdbc:mysql:");
  }

  boolean isConnected() {
    return connection != null;
  }

  Connection connection() throws SQLException {
    if (connection == null) {
      Connection opened = driver.connect(url, properties);
      connection = opened;
      quote = opened.getMetaData().getIdentifierQuoteString().strip();
      if (isMariaDb()) {
        // A lax server would cut or round a value that does not fit, and say nothing.
        try (Statement mode = opened.createStatement()) {
          mode.execute(
              "SET SESSION time_zone = '+00:00', sql_mode = CONCAT_WS(',', NULLIF(@@sql_mode, ''),"
                  + " 'STRICT_ALL_TABLES')");
        }
      }
      opened.setAutoCommit(false);
    }
    return connection;
  }

  /** A name stays a name, whatever it holds. */
  String quoted(String identifier) {
    return quote + identifier.replace(quote, quote + quote) + quote;
  }

  /** A point parts it from its schema. */
  String table() {
    return Arrays.stream(table.split("\\.", 2)).map(this::quoted).collect(Collectors.joining("."));
  }

  /** Some of MariaDB's engines, such as MyISAM, keep the rows before one that fails. */
  boolean rollsBack() throws SQLException {
    if (!isMariaDb()) {
      return true;
    }
    try (PreparedStatement query =
        connection()
            .prepareStatement(
                "SELECT 1 FROM information_schema.tables t JOIN information_schema.engines e ON"
                    + " e.engine = t.engine WHERE e.transactions = 'YES' AND t.table_schema ="
                    + " COALESCE(?, DATABASE()) AND t.table_name = ?")) {
      String[] parts = table.split("\\.", 2);
      query.setString(1, parts.length == 2 ? parts[0] : null);
      query.setString(2, parts[parts.length - 1]);
      try (ResultSet found = query.executeQuery()) {
        return found.next();
      }
    }
  }

  /** Whether the database refuses the rows themselves, and would take others. */
  boolean refusesRows(SQLException failure) {
    SQLException cause = causeOf(failure);
    return !isTransient(cause)
        && !FATAL.matcher(requireNonNullElse(cause.getSQLState(), "")).matches();
  }

  private boolean isTransient(SQLException cause) {
    // MariaDB has no state of its own for a lock's timeout, for being read-only or full, or for a
    // shutdown.
    if (isMariaDb()
        && Set.of(1205, 1290, 1836, 1053, 1927, 1021, 1030, 1041, 1114)
            .contains(cause.getErrorCode())) {
      return true;
    }
    return TRANSIENT.matcher(requireNonNullElse(cause.getSQLState(), "")).matches()
        || cause instanceof SQLRecoverableException
        || cause instanceof SQLNonTransientConnectionException;
  }

  /** Gives up the connection, and says whether another try may succeed. */
  IOException failure(SQLException failure) {
    close();
    SQLException cause = causeOf(failure);
    return isTransient(cause)
        ? new Retries.TransientException(describe(cause), cause)
        : new IOException(describe(cause), cause);
  }

  /** A batch's own message may spell out the statement, with its values. */
  private static SQLException causeOf(SQLException failure) {
    return !(failure instanceof BatchUpdateException)
        ? failure
        : failure.getNextException() != null
            ? failure.getNextException()
            : failure.getCause() instanceof SQLException cause ? cause : failure;
  }

  String describe(SQLException failure) {
    SQLException cause = causeOf(failure);
    return Text.cause(cause)
            .replace(url, name)
            .lines()
            .findFirst()
            .orElse("")
            .replaceFirst("^(\\(conn=\\d+\\)|ERROR:) *", "")
        + (cause.getSQLState() == null ? "" : " (SQLSTATE " + cause.getSQLState() + ")");
  }

  @Override
  public void close() {
    try (Connection closing = connection) {
      connection = null;
    } catch (SQLException broken) {
      // What was not committed is rolled back either way.
    }
  }
}
