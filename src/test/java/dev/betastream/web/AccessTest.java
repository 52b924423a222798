package dev.betastream.web;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AccessTest {
  @Test
  void leavingLoopbackNeedsATokenThatIsHardToGuess() {
    assertThatThrownBy(() -> new Access("0.0.0.0", null)).hasMessageContaining("BETASTREAM_TOKEN");
    assertThatThrownBy(() -> new Access("0.0.0.0", "short")).hasMessageContaining("16 characters");
  }

  @ParameterizedTest
  @CsvSource({
    "localhost:8080, true",
    "127.0.0.1, true",
    "[::1]:80, true",
    "example.com:8080, false",
    "127.0.0.1.example.com, false"
  })
  void withoutATokenOnlyLoopbackNamesAreServed(String host, boolean admitted) {
    assertThat(new Access(Access.LOOPBACK, null).admits(null, host)).isEqualTo(admitted);
  }
}
