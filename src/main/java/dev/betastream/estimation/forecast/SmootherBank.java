package dev.betastream.estimation.forecast;

import dev.betastream.kalman.Vectors;
import dev.betastream.state.Precision;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.hipparchus.util.FastMath;

/**
 * Fifteen exponential smoothers with fixed gains, weighed by how well they have forecast at each
 * distance. Each of five gains comes with no slope, with half the slope of least squares (the Theta
 * method, as Hyndman and Billah 2003 restate it), and with a damped slope of its own (Gardner and
 * McKenzie 1985).
 */
final class SmootherBank {
  private static final double[] GAINS = {0.005, 0.05, 0.2, 0.5, 1};
  private static final int MEMBERS = 3 * GAINS.length;
  private static final int FIRST_WITH_DRIFT = GAINS.length;
  private static final int FIRST_DAMPED = 2 * GAINS.length;

  /** A line is each member's level, the damped members' slopes, and then the shared drift. */
  private static final int DRIFT = MEMBERS + GAINS.length;

  /** By gain. A slope that was learnt from more rows is carried further. */
  private static final double[] DAMPINGS = {0.999, 0.99, 0.95, 0.9, 0.9};

  /** A damped slope's gain, as a share of its level's. */
  private static final double SLOPE_GAIN = 0.15;

  /**
   * The rows that the one-step errors look back over. Those further ahead overlap, and need more.
   */
  static final int MEMORY = 100;

  /** The rows that the slope of least squares looks back over. */
  private static final int DRIFT_MEMORY = 1000;

  // Forecasts are scored from one to two of these spans ahead, and of each longer one that the
  // horizon reaches.
  private static final int SHORTEST_SPAN = 6;
  private static final int LONGER = 4;

  /**
   * A level has jumped if a forecast of it from a few steps before is off by this many times its
   * usual error.
   */
  private static final double JUMP = 3;

  final double[] line = new double[DRIFT + 1];
  final double[] losses = new double[MEMBERS];
  final List<Span> spans = new ArrayList<>();
  double rows;

  // For least squares: the steps since the mean time, the mean value, and the sums of products.
  double sinceMeanTime;
  double meanValue;
  double timeSquares;
  double products;

  /**
   * The forecast for one step.
   *
   * @param lasting the part of the variance that every later step's error shares
   */
  record Ahead(double mean, double variance, double lasting) {}

  /** The members' record at one distance, from their lines as they stood at the last two marks. */
  static final class Span {
    final int steps;
    final double[] older = new double[DRIFT + 1];
    final double[] newer = new double[DRIFT + 1];
    final double[] losses = new double[MEMBERS];

    // The steps since each of the two, and the rows that have been scored.
    double olderAge;
    double newerAge;
    double rows;

    Span(int steps) {
      this.steps = steps;
    }

    /** A span's first errors are from the same few lines, so a long one waits for more. */
    boolean counts() {
      return rows > (steps == SHORTEST_SPAN ? 0 : 3 * steps);
    }

    /** How far ahead its errors were made, on average. */
    double distance() {
      return Math.max(2, Math.min(1.5 * steps, rows / 2));
    }
  }

  SmootherBank(int horizon) {
    for (int steps = SHORTEST_SPAN; spans.isEmpty() || 1.5 * steps <= horizon; steps *= LONGER) {
      spans.add(new Span(steps));
    }
  }

  /**
   * The power of their mean squared errors by which rivals are weighed. It grows with the evidence.
   */
  double power() {
    return Math.max(2, Math.min(10, 0.4 * rows));
  }

  /** The middle smoother's level. */
  double level() {
    return line[GAINS.length / 2];
  }

  /** Moves on some steps. */
  void advance(long elapsed) {
    double steps = (double) elapsed;
    for (int i = 0; i < MEMBERS; i++) {
      line[i] = at(line, i, steps);
    }

    for (int i = MEMBERS; i < DRIFT; i++) {
      line[i] *= FastMath.pow(DAMPINGS[i - MEMBERS], elapsed);
    }
    sinceMeanTime += steps;
    for (Span span : spans) {
      span.olderAge += steps;
      span.newerAge += steps;
    }
  }

  /**
   * Takes a value of the present step.
   *
   * @param weight its precision, as a multiple of an average one's
   * @param trust the share of their gains with which the smoothers follow it
   */
  void learn(double value, double weight, double trust) {
    if (rows++ == 0) {
      Arrays.fill(line, 0, MEMBERS, value);
      meanValue = value;
      sinceMeanTime = 0;
      // Both marks of each span start here.
      spans.forEach(this::mark);
      spans.forEach(this::mark);
      return;
    }
    for (Span span : spans) {
      span.rows++;
      for (int i = 0; i < MEMBERS; i++) {
        double error = value - at(span.older, i, span.olderAge);
        span.losses[i] =
            Precision.single(
                span.losses[i]
                    + (weight * error * error - span.losses[i])
                        / Math.min(span.rows, MEMORY / 2.0 * span.steps));
      }
    }

    for (int i = 0; i < MEMBERS; i++) {
      double error = value - line[i];
      losses[i] =
          Precision.single(
              losses[i] + (weight * error * error - losses[i]) / Math.min(rows - 1, MEMORY));
      line[i] += trust * Math.max(gain(i), 1 / rows) * error;
      if (i >= FIRST_DAMPED) {
        line[i + GAINS.length] += trust * SLOPE_GAIN * gain(i) * error;
      }
    }
    learnDrift(value, trust / Math.min(rows, DRIFT_MEMORY));
    for (Span span : spans) {
      if (span.newerAge >= span.steps) {
        mark(span);
      }
    }
  }

  /**
   * Puts every member at a new level, unless that was reached by a ramp, which they have followed.
   * Its earlier forecasts move as far, so that the jump is not held against it.
   */
  void moveTo(double level) {
    Span shortest = spans.get(0);
    int middle = GAINS.length / 2;
    if (Math.abs(level - shortest.older[middle]) < JUMP * Math.sqrt(shortest.losses[middle])) {
      return;
    }
    meanValue += level - line[0];
    // The slopes have taken up the jump's first rows, so they go back to what they were before.
    System.arraycopy(shortest.older, MEMBERS, line, MEMBERS, GAINS.length);
    for (int i = 0; i < MEMBERS; i++) {
      double by = level - line[i];
      line[i] = level;
      for (Span span : spans) {
        span.older[i] += by;
        span.newer[i] += by;
      }
    }
  }

  /** The mean squared error one step ahead of the members that do best there. */
  double oneStepLoss() {
    double[] weights = weights(1);
    return Vectors.dot(weights, losses);
  }

  /**
   * The variance follows the errors that have been made, from one distance to the next and on
   * beyond the last. It grows at least as the smoothers' own algebra says, by α² σ² in each step.
   */
  Ahead forecast(int ahead) {
    double[] weights = weights(ahead);
    double[] means = new double[MEMBERS];
    Arrays.setAll(means, i -> at(line, i, ahead));
    double mean = Vectors.dot(weights, means);
    double spread = 0;
    double leastGrowth = 0;
    double fresh = Double.POSITIVE_INFINITY;
    double best = Double.POSITIVE_INFINITY;
    for (int i = 0; i < MEMBERS; i++) {
      spread += weights[i] * (means[i] - mean) * (means[i] - mean);
      leastGrowth += weights[i] * losses[i] * gain(i) * gain(i);
      if (losses[i] < best) {
        best = losses[i];
        fresh = best * (1 - gain(i));
      }
    }
    double variance = Vectors.dot(weights, losses);
    double distance = 1;
    double growth = leastGrowth;
    for (Span span : spans) {
      if (span.counts() && distance < ahead && span.distance() > distance) {
        growth =
            Math.max(
                leastGrowth,
                (Vectors.dot(weights, span.losses) - variance) / (span.distance() - distance));
        variance += growth * (Math.min(ahead, span.distance()) - distance);
        distance = span.distance();
      }
    }
    variance += growth * Math.max(0, ahead - distance) + spread;
    // As Student's t would widen it, and as a drift that is estimated from so few rows would.
    variance *= rows < 2 ? Double.NaN : 1 + (3 + ahead) / rows;
    return new Ahead(mean, variance, Math.max(0, variance - fresh));
  }

  /** Further ahead, the record of each longer span takes over from the one before. */
  private double[] weights(int ahead) {
    double[] weights = new double[MEMBERS];
    Arrays.setAll(weights, i -> log(losses[i]));
    double distance = 1;
    for (Span span : spans) {
      double share = span.counts() ? 1 - Math.sqrt(distance / ahead) : 0;
      for (int i = 0; share > 0 && i < MEMBERS; i++) {
        weights[i] += share * (log(span.losses[i]) - weights[i]);
      }
      distance = span.distance();
    }
    double least = Arrays.stream(weights).min().orElseThrow();
    Arrays.setAll(weights, i -> FastMath.exp(power() * (least - weights[i])));
    double total = Arrays.stream(weights).sum();
    Arrays.setAll(weights, i -> weights[i] / total);
    return weights;
  }

  private void learnDrift(double value, double share) {
    double time = sinceMeanTime;
    double distance = value - meanValue;
    sinceMeanTime -= share * time;
    meanValue += share * distance;
    timeSquares = (1 - share) * (timeSquares + share * time * time);
    products = (1 - share) * (products + share * time * distance);
    line[DRIFT] = rows > 2 && timeSquares > 0 ? products / timeSquares / 2 : 0;
  }

  private void mark(Span span) {
    System.arraycopy(span.newer, 0, span.older, 0, line.length);
    System.arraycopy(line, 0, span.newer, 0, line.length);
    span.olderAge = span.newerAge;
    span.newerAge = 0;
  }

  /** A member's forecast from a line. */
  private static double at(double[] line, int member, double ahead) {
    if (member < FIRST_DAMPED) {
      return line[member] + (member < FIRST_WITH_DRIFT ? 0 : ahead * line[DRIFT]);
    }
    double damping = DAMPINGS[member - FIRST_DAMPED];
    return line[member]
        + line[member + GAINS.length]
            * damping
            * (1 - FastMath.pow(damping, (long) ahead))
            / (1 - damping);
  }

  private static double gain(int member) {
    return GAINS[member % GAINS.length];
  }

  private static double log(double loss) {
    return FastMath.log(loss + Double.MIN_NORMAL);
  }
}
