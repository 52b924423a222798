package dev.betastream.state;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Random;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class StateWriterTest {
  /** The sizes lie on both sides of each step in the length of the length. */
  @ParameterizedTest
  @ValueSource(ints = {0, 1, 63, 64, 254, 255, 8191, 8192, (1 << 20) - 1, 1 << 20})
  void aSectionOfAnySizeIsReadBack(int size) {
    byte[] content = new byte[size];
    new Random(size).nextBytes(content);
    StateWriter out = new StateWriter();
    out.writeSection(content, (bytes, each) -> each.writeRaw(bytes));
    out.writeLong(-7);

    StateReader in = new StateReader(out.toBytes());
    assertThat(in.readBytes()).isEqualTo(content);
    assertThat(in.readLong()).isEqualTo(-7);
    assertThat(in.atEnd()).isTrue();
  }
}
