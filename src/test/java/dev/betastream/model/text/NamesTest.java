package dev.betastream.model.text;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class NamesTest {
  @Test
  void aLongIdMayHaveBeenStoredAsJavaWritesADouble() {
    assertThat(Names.former("12345678"))
        .containsExactly("12345678.0", "12345678.00", "1.2345678E7");
  }
}
