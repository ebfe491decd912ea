package dev.hrrs.diff.internal.parts;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;

class SameValuesTest {
  @Test
  void valuesThatAreEqualThroughAnotherAreEqualToo() {
    SameValues same = new SameValues();
    List.of("db=db-new", "caf\u00e9=x.1", "x.1=db-new", "no=where").forEach(same::add);

    assertThat(same.inText("db db-new x.1 x21 mydb caf\u00e9"))
        .isEqualTo("caf\u00e9 caf\u00e9 caf\u00e9 x21 mydb caf\u00e9");
    assertThat(same.inOctets("db")).isEqualTo("caf\u00c3\u00a9");
    assertThat(same.unmatched()).containsExactly("--same 'no=where' matched nothing");
  }
}
