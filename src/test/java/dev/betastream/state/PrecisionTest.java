package dev.betastream.state;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Random;
import org.junit.jupiter.api.Test;

class PrecisionTest {
  private final Random random = new Random(1);

  @Test
  void singlePrecisionKeepsEightDigitsOverTheWholeRange() {
    for (int power = -300; power <= 300; power++) {
      double value = random.nextGaussian() * Math.pow(10, power);
      double rounded = Precision.single(value);
      assertThat(rounded).isCloseTo(value, within(2e-9 * Math.abs(value)));
      assertThat(Precision.single(rounded)).isEqualTo(rounded);
      assertThat(Double.doubleToLongBits(rounded) << 40).isZero();
    }
    assertThat(Precision.single(Double.NaN)).isNaN();
    assertThat(Precision.single(Double.POSITIVE_INFINITY)).isEqualTo(Double.POSITIVE_INFINITY);
  }

  @Test
  void aDifferenceKeepsFiveDigitsHoweverSmallItIsAndTakesThreeBytes() {
    for (int trial = 0; trial < 2000; trial++) {
      double other = random.nextGaussian() * Math.pow(10, random.nextInt(-200, 200));
      double value = other * (1 + random.nextDouble(-0.2, 0.2) * Math.pow(10, -random.nextInt(15)));
      double[] rounded = {value};
      Precision.near(rounded, new double[] {other});
      assertThat(rounded[0]).isCloseTo(value, within(2e-5 * Math.abs(value - other)));
      StateWriter out = new StateWriter();
      out.writeDifferences(
          new long[] {Double.doubleToLongBits(rounded[0]) - Double.doubleToLongBits(other)});
      assertThat(out.toBytes()).hasSize(3);
    }
  }

  @Test
  void valuesThatAreNotCloseStayAsTheyAre() {
    double[] values = {0, 0.1, -0.1, 0.1, Double.NaN, 0.1};
    double[] rounded = values.clone();
    Precision.near(rounded, new double[] {0.1, 0, 0.1, 0.3, 0.1, Double.POSITIVE_INFINITY});
    assertThat(rounded).isEqualTo(values);
  }
}
