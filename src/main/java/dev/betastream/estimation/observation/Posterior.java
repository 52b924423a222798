package dev.betastream.estimation.observation;

import java.util.stream.IntStream;
import org.hipparchus.analysis.integration.gauss.GaussIntegrator;
import org.hipparchus.analysis.integration.gauss.GaussIntegratorFactory;
import org.hipparchus.util.FastMath;

/**
 * What one row tells of its η, which was normal before. The posterior's mean and variance come from
 * Gauss and Hermite's nodes about its mode, and are restated as the Gaussian reading that would
 * have led to them, for the usual filter to take.
 *
 * <p>For counts it is the moments of exp η that are kept. Zeros skew the posterior, and a normal
 * with the moments of η would expect far too much after them.
 */
final class Posterior implements Evidence {

  /**
   * Below this ratio of the prior's variance to the row's, the nodes' rounding would swamp the row.
   */
  private static final double SLIGHT = 1e-3;

  private static final int MOST_STEPS = 400;
  private static final GaussIntegrator HERMITE = new GaussIntegratorFactory().hermite(9);

  // For a standard normal.
  static final double[] NODES =
      IntStream.range(0, HERMITE.getNumberOfPoints())
          .mapToDouble(i -> Math.sqrt(2) * HERMITE.getPoint(i))
          .toArray();
  static final double[] WEIGHTS =
      IntStream.range(0, NODES.length)
          .mapToDouble(i -> HERMITE.getWeight(i) / Math.sqrt(Math.PI))
          .toArray();

  private final Reading reading;

  private final double logDensity;

  private final Family family;
  private final double y;
  private final double n;
  private final double d;
  private final double peak;
  private final double mode;
  private final double f;
  private final double[] etas;
  private final double[] weights;

  /** Before the row, η had the mean f and the variance q. */
  Posterior(Family family, double y, double n, double d, double f, double q) {
    this.family = family;
    this.y = y;
    this.n = n;
    this.d = d;
    this.f = f;
    mode = mode(q);
    double mean = family.mean(mode, n);
    double curvature = Math.max(family.curvature(y, mean, n, d), 1e-100);
    peak = family.logKernel(y, mode, n, d) - (q > 0 ? (mode - f) * (mode - f) / q / 2 : 0);
    Reading atMode = new Reading(mode + score(mean) / curvature, 1 / curvature);
    double logLaplace = peak + family.logConstant(y, n, d) - FastMath.log1p(q * curvature) / 2;
    if (q * curvature < SLIGHT) {
      etas = new double[] {mode};
      weights = new double[] {1};
      reading = atMode;
      logDensity = logLaplace;
      return;
    }
    double spread = Math.sqrt(q / (1 + q * curvature));
    etas = new double[NODES.length];
    weights = new double[NODES.length];
    double total = 0;
    for (int i = 0; i < NODES.length; i++) {
      etas[i] = mode + spread * NODES[i];
      double log =
          family.logKernel(y, etas[i], n, d) - (etas[i] - f) * (etas[i] - f) / q / 2 - peak;
      weights[i] = WEIGHTS[i] * FastMath.exp(Math.min(0, log) + NODES[i] * NODES[i] / 2);
      total += weights[i];
    }
    double first = 0;
    double second = 0;
    boolean inMeans = family.isCount();
    for (int i = 0; i < NODES.length; i++) {
      weights[i] /= total;
      double distance = inMeans ? FastMath.expm1(spread * NODES[i]) : spread * NODES[i];
      first += weights[i] * distance;
      second += weights[i] * distance * distance;
    }
    double qAfter = second - first * first;
    double shift = first;
    if (inMeans) {
      qAfter = FastMath.log1p(qAfter / (1 + first) / (1 + first));
      shift = FastMath.log1p(first) - qAfter / 2;
    }
    double variance = 1 / (1 / qAfter - 1 / q);
    // With a count of 1e15 or so, the log density has lost its digits.
    boolean isSound = variance > 0 && Math.abs(peak) < 1e12;
    reading = isSound ? new Reading(f + (mode + shift - f) * (q + variance) / q, variance) : atMode;
    logDensity = logLaplace + (isSound ? FastMath.log(total) : 0);
  }

  @Override
  public Reading reading() {
    return reading;
  }

  @Override
  public double logDensity(double weight, double unit) {
    return weight * logDensity;
  }

  @Override
  public void addTo(Likelihood likelihood) {
    likelihood.add(logDensity);
  }

  /** The signed root of the row's deviance. */
  @Override
  public double surprise() {
    double deviance = 2 * (family.logKernel(y, family.eta(y, n), n, d) - peak);
    return Math.copySign(Math.sqrt(Math.max(0, deviance)), y - family.mean(f, n));
  }

  @Override
  public double dispersionScore() {
    return family.dispersionScore(y, d, etas, weights);
  }

  /** Newton's steps, of at most one each. */
  private double mode(double q) {
    double eta = f;

    for (int i = 0; i < MOST_STEPS; i++) {
      double mean = family.mean(eta, n);
      double step = (q * score(mean) - (eta - f)) / (1 + q * family.curvature(y, mean, n, d));
      eta += Math.max(-1, Math.min(1, step));
      if (!(Math.abs(step) > 1e-4)) {
        break;
      }
    }
    return eta;
  }

  private double score(double mean) {
    return (y - mean) * family.slope(mean, n) / family.variance(mean, n, d);
  }
}
