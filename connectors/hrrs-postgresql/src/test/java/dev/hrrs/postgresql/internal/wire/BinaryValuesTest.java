package dev.hrrs.postgresql.internal.wire;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hrrs.testing.Postgres;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.Test;

class BinaryValuesTest {
  /** The server's own send functions give the bytes. */
  @Test
  void readsAndWritesValuesAsTheServerDoes() throws Exception {
    List<String> values =
        List.of(
            "int2 -7",
            "int4 2147483647",
            "int8 -9000000000",
            "bool t",
            "float4 1.5",
            "float8 -0.25",
            "numeric 0",
            "numeric -12345.0670",
            "numeric 0.00001",
            "uuid 01234567-89ab-cdef-8123-456789abcdef",
            "date 1999-12-31",
            "time 03:04:05.25",
            "timestamp 2026-01-02 03:04:05",
            "timestamptz 1969-01-02 03:04:05.000006+00",
            "bytea \\x00ff",
            "jsonb [1]");
    try (Postgres postgres = Postgres.start(null)) {
      for (String value : values) {
        String[] given = value.split(" ", 2);
        String send = given[0] + (given[0].matches("int.|bool|float.|bytea") ? "send" : "_send");
        String[] row =
            postgres
                .sql(
                    "postgres",
                    "select '"
                        + given[0]
                        + "'::regtype::oid, encode("
                        + send
                        + "('"
                        + given[1]
                        + "'), 'hex')")
                .split("\\|", -1);
        int type = Integer.parseInt(row[0]);

        assertThat(BinaryValues.toText(type, Octets.of(HexFormat.of().parseHex(row[1]))))
            .isEqualTo(given[1]);
        assertThat(BinaryValues.toText(type, BinaryValues.fromText(type, given[1])))
            .isEqualTo(given[1]);
      }
    }
  }
}
