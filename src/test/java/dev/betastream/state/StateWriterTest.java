package dev.betastream.state;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.Random;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Tag("core")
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

  @Test
  void shortenedNumbersOfEveryFormComeBackBitForBit() {
    Random random = new Random(1);
    double[] odd = {
      0,
      -0.0,
      1,
      -1,
      Integer.MIN_VALUE,
      0x1p31,
      Double.NaN,
      Double.NEGATIVE_INFINITY,
      Double.MIN_VALUE,
      Double.MAX_VALUE
    };
    for (int count = 0; count < 200; count++) {
      double[] values = new double[count];
      Arrays.setAll(
          values,
          i ->
              switch (random.nextInt(3)) {
                case 0 -> odd[random.nextInt(odd.length)];
                case 1 -> random.nextInt() >> random.nextInt(32);
                default ->
                    Double.longBitsToDouble(
                        Double.doubleToLongBits(random.nextGaussian())
                            & (-1L << random.nextInt(64)));
              });
      StateWriter out = new StateWriter();
      out.writeShortened(values);
      StateReader in = new StateReader(out.toBytes());
      assertThat(in.readShortened()).isEqualTo(values);
      assertThat(in.atEnd()).isTrue();
    }
  }

  @Test
  void anyDifferenceComesBack() {
    Random random = new Random(1);
    long[] differences =
        LongStream.concat(
                LongStream.of(0, -1, Long.MIN_VALUE, Long.MAX_VALUE, 1 << 17, -(1 << 17)),
                LongStream.generate(
                        () -> random.nextLong() >> random.nextInt(64) << random.nextInt(64))
                    .limit(2000))
            .toArray();
    StateWriter out = new StateWriter();
    out.writeDifferences(differences);
    assertThat(new StateReader(out.toBytes()).readDifferences(differences.length))
        .isEqualTo(differences);
  }
}
