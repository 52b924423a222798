package dev.betastream.estimation.detection;

import dev.betastream.estimation.forecast.StudentT;
import dev.betastream.estimation.learning.Innovation;
import dev.betastream.estimation.learning.NoiseVariance;

/**
 * What a series' errors are like when nothing is happening: their size, their tails, and how much
 * of each follows from the last. These are held while a change is suspected, so that it cannot
 * excuse itself. What is free of units needs few digits, and is a float.
 */
final class InnovationBaseline {
  private static final double MEMORY = 500;
  private static final double CLIP = 3;

  /** The autocorrelation is taken this many standard errors nearer to zero. */
  private static final double SHRINK = 1.7;

  private static final double GREATEST_CORRELATION = 0.9;

  /** A noise learnt from n rows is allowed to be too small by the share of this in n. */
  private static final double DOUBTFUL_ROWS = 6;

  /** It is allowed more where volatility has clustered beyond what chance would suggest. */
  private static final double CHANCE_LEAN = 0.45;

  private static final double PER_LEAN = 1.5;

  // Fading sums over the errors.
  float rows;
  float squares;
  float fourthPowers;
  float products;
  float last;
  float filterShare;

  // What is held.
  double unit;
  float caution;
  float correlation;
  float allowance;
  float heaviness;

  /** What turns the filter's variances into the data's. */
  double unit(Innovation innovation) {
    return Math.max(unit, innovation.rounding * innovation.rounding / innovation.filterVariance);
  }

  /** The row's error as a standard normal would have it. */
  double standardised(Innovation innovation) {
    return innovation.error / Math.sqrt(innovation.filterVariance * unit(innovation)) * caution;
  }

  /** The part of a standardised error that does not follow from the last one learnt. */
  double news(double error) {
    // Only half of the variance explained is relied on, since real errors are no pure AR(1).
    return (error - (double) correlation * last) / Math.sqrt(1 - correlation * correlation / 2.0);
  }

  /** The factor by which the errors' variance may exceed what was learnt, with nothing amiss. */
  double allowance() {
    return allowance;
  }

  /** How far the errors' kurtosis is credibly above a normal's. */
  double heaviness() {
    return heaviness;
  }

  /** The lasting share of the errors' variance that comes from the coefficients. */
  double filterShare() {
    return filterShare;
  }

  void learn(Innovation innovation, NoiseVariance noise) {
    double score = Double.isNaN(innovation.score) ? 0 : innovation.score;
    double clipped = Math.max(-CLIP, Math.min(CLIP, score));
    double square = Math.min(score * score, 12);
    rows = faded(rows, 1);
    squares = faded(squares, clipped * clipped);
    fourthPowers = faded(fourthPowers, square * square);
    products = faded(products, clipped * last);
    last = (float) clipped;
    filterShare +=
        (float)
            ((1 - noise.inFilter() / innovation.filterVariance - filterShare)
                / Math.max(1, 0.3 * rows));
  }

  /** Catches up with what has been learnt. */
  void settle(NoiseVariance noise) {
    unit = noise.observedUnit();
    double degrees = (double) Math.max(1, noise.rows());
    caution = (float) (CLIP / StudentT.quantile(CLIP, degrees));
    allowance =
        (float)
            (1
                + Math.min(1, DOUBTFUL_ROWS / degrees)
                + PER_LEAN * Math.max(0, noise.lean() - CHANCE_LEAN));
    double kurtosis = fourthPowers * rows / (squares * squares + 1.0);
    heaviness = (float) Math.max(0, Math.min(3, kurtosis - 3.1 - 6 / Math.sqrt(rows + 1)));
    double shrunk = products / (squares + 1.0) - SHRINK / Math.sqrt(squares + 1);
    correlation = (float) Math.max(0, Math.min(GREATEST_CORRELATION, shrunk));
  }

  private static float faded(float sum, double term) {
    return (float) (sum * (1 - 1 / MEMORY) + term);
  }
}
