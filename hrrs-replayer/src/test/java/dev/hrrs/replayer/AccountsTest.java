package dev.hrrs.replayer;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class AccountsTest {
  @TempDir Path directory;

  private Accounts read(String text, String charset) throws IOException {
    return Accounts.read(
        Files.write(directory.resolve("a.csv"), text.getBytes(Charset.forName(charset))));
  }

  static Stream<List<String>> savings() {
    return Stream.of(
        List.of("user,password\nzoë,\"a,\"\";€\"", "UTF-8"),
        List.of("\uFEFFuser,password\r\nzoë,\"a,\"\";€\"\r\n,\r\n", "UTF-8"),
        List.of("user;password;\rzoë;\"a,\"\";€\";\r", "windows-1252"),
        List.of("\uFEFFuser\tpassword\r\nzoë\t\"a,\"\";€\"\r\n", "UTF-16LE"),
        List.of("user\tpassword\r\nzoë\t\"a,\"\";€\"\r\n", "UTF-16BE"),
        List.of("sep=;\nuser;password\nzoë;\"a,\"\";€\"\n", "UTF-8"),
        List.of("Test accounts,\n\n user , password\nzoë, \"a,\"\";€\"\n", "UTF-8"));
  }

  @ParameterizedTest
  @MethodSource("savings")
  void itReadsTheSameHoweverItWasSaved(List<String> saving) throws IOException {
    Accounts accounts = read(saving.get(0), saving.get(1));
    assertThat(accounts.columns()).containsExactly("user", "password");
    assertThat(accounts.size()).isOne();
    assertThat(List.of(accounts.value(0, 0), accounts.value(0, 1)))
        .containsExactly("zoë", "a,\";€");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '~',
      quoteCharacter = '`',
      value = {
        "user,password~a row of field names",
        "user,password¶a,b¶hunter2~line 3 has no value in column 2",
        "user,password¶a,hunter2,c~line 2 has more values",
        "user,User¶a,hunter2~line 1 names a field twice",
        "user,password¶a,\"hunter2~line 2"
      })
  void aFaultIsNamedWithItsPlaceAndWithoutAnyValue(String text, String message) {
    assertThatThrownBy(() -> read(text.replace('¶', '\n'), "UTF-8"))
        .hasMessageContainingAll("a.csv", message)
        .hasMessageNotContaining("hunter2");
  }
}
