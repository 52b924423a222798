package dev.betastream.kalman;

import dev.betastream.state.Precision;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The Kalman filter for one regression's coefficients (Indjehagopian 1981, section 3):
 *
 * <pre>
 * state(t) = F state(t − 1) + shocks      var shocks = Q
 * y(t)     = h' state(t) + noise          var noise = r
 * </pre>
 *
 * <p>For each record the caller calls {@link #advance} if time has passed, and then {@link
 * #predict} and {@link #update}. These allocate nothing, except to fold the diffuse start away, to
 * cross a long gap and to check the plain form.
 */
public final class KalmanFilter {
  /** Up to this many steps, repeating the transition is cheaper than raising it to a power. */
  private static final int SHORT_GAP = 8;

  /** No added variance is larger, so that its product with a squared regressor stays finite. */
  private static final double LARGEST_VARIANCE = 1e150;

  private static final Transition[] ONE_STEP = {};
  private static final LinearMap<Transition[]> MOVE = KalmanFilter::move;
  private static final LinearMap<Centres> RECENTRE =
      (filter, vector, old) -> filter.dynamics.recentre(vector, old);

  /**
   * A map of the states. It takes what it needs as arguments, so that using it allocates nothing.
   */
  private interface LinearMap<T> {
    void apply(KalmanFilter filter, double[] vector, T argument);
  }

  private Dynamics dynamics;

  /** A copy of the dynamics' drift variances, which saves a cache miss for each record. */
  private double @Nullable [] drifts;

  final double[] mean;
  final StateCovariance covariance;
  DiffuseStart start = DiffuseStart.NONE;

  private @Nullable UdFactor spare;
  private final double[] row;
  private final double[] gain;
  private final double[] scratch;
  private double predicted;
  private double predictedVariance;

  /** The regressors that {@link #gain} and the prediction still hold for, if any. */
  private double @Nullable [] predictedFor;

  KalmanFilter(Dynamics dynamics, StateCovariance covariance) {
    this.dynamics = dynamics;
    drifts = dynamics.drifts();
    this.covariance = covariance;
    mean = new double[dynamics.size()];
    row = new double[mean.length];
    gain = new double[mean.length];
    scratch = new double[mean.length];
  }

  /** The filter at the first record, before it is seen. */
  public static KalmanFilter start(Dynamics dynamics) {
    KalmanFilter empty = new KalmanFilter(Dynamics.NONE, new StateCovariance(new UdFactor(0)));
    return dynamics.blocks() == 0 ? empty : empty.extendedTo(dynamics);
  }

  /** A filter that has these coefficients, each of which must be one state. */
  public static KalmanFilter knowing(Dynamics dynamics, Moments coefficients) {
    KalmanFilter filter =
        new KalmanFilter(dynamics, new StateCovariance(UdFactor.of(coefficients)));
    Arrays.setAll(filter.mean, coefficients::mean);
    return filter;
  }

  /** A copy for dynamics that have these blocks and then perhaps more, which start now. */
  public KalmanFilter extendedTo(Dynamics wider) {
    KalmanFilter copy = new KalmanFilter(wider, covariance.grownTo(wider.size()));
    if (wider.blocks() > dynamics.blocks()) {
      copy.covariance.factored();
    }
    System.arraycopy(mean, 0, copy.mean, 0, mean.length);
    int[] diffuse = new int[wider.size() - mean.length];
    int unknowns = 0;
    for (int b = dynamics.blocks(); b < wider.blocks(); b++) {
      StateSpaceBlock block = wider.block(b);
      int offset = wider.offset(b);
      System.arraycopy(block.initialMean(), 0, copy.mean, offset, block.size());
      for (Shock shock : block.initialShocks()) {
        shock.addTo(copy.covariance.factored(), offset, 1, copy.scratch);
      }
      for (int state : block.diffuseStates()) {
        diffuse[unknowns++] = offset + state;
      }
    }
    if (unknowns + start.unknowns() > 0) {
      copy.start = start.extended(wider.size(), Arrays.copyOf(diffuse, unknowns));
    }
    copy.recentreFrom(dynamics.centres());
    return copy;
  }

  /**
   * Takes the intercept to have been learnt with a coefficient's regressor at this value, and not
   * at zero.
   */
  public void turnAbout(int intercept, int coefficient, double value) {
    double[] pivots = new double[dynamics.coefficients()];
    Arrays.setAll(pivots, i -> dynamics.centres().get(i) + (i == coefficient ? value : 0));
    recentreFrom(Centres.of(intercept, pivots));
  }

  public KalmanFilter copy() {
    return extendedTo(dynamics);
  }

  public Dynamics dynamics() {
    return dynamics;
  }

  /** Goes on under other parameters for the same states. */
  public void use(Dynamics retuned) {
    Centres old = dynamics.centres();
    dynamics = retuned;
    drifts = retuned.drifts();
    recentreFrom(old);
  }

  /** New centres change how the coefficients will move, and nothing that is known of them now. */
  private void recentreFrom(Centres old) {
    if (!Arrays.equals(old.values(), dynamics.centres().values())) {
      predictedFor = null;
      transform(RECENTRE, old);
    }
  }

  /** Multiplies all that is uncertain by a variance factor above zero. */
  public void rescale(double factor) {
    predictedFor = null;
    covariance.rescale(factor);
    if (start.unknowns() > 0) {
      start.rescale(factor);
    }
  }

  /**
   * Keeps only the leading digits of its difference from a filter that it is a perturbation of. It
   * keeps all where the states may be nearly collinear, since the differences then cancel in a
   * prediction.
   */
  public void roundNear(KalmanFilter other) {
    if (covariance.hasAmpleMargin() && other.covariance.hasAmpleMargin()) {
      predictedFor = null;
      Precision.near(mean, other.mean);
      Precision.near(covariance.diagonal, other.covariance.diagonal);
      Precision.near(covariance.upper, other.covariance.upper);
    }
  }

  /** About how many numbers its state holds. */
  public int storedNumbers() {
    int unknowns = start.unknowns();
    return mean.length * (mean.length + 3) / 2 + unknowns * (mean.length + unknowns / 2 + 3);
  }

  /** The time update over some steps: mean = F mean and P = F P F' + Q, that many times. */
  public void advance(long steps) {
    Centres centres = dynamics.centres();
    if (centres.moving < 0) {
      advanceStates(steps);
      return;
    }
    use(dynamics.about(centres.later((double) (steps + 1) / 2)));
    advanceStates(steps);
    if (steps > 1) {
      double[] level = new double[dynamics.coefficients()];
      level[centres.intercept] = 1;
      widen(level, dynamics.turningVariance(steps));
      use(dynamics.about(centres.later((double) steps)));
    }
  }

  private void advanceStates(long steps) {
    predictedFor = null;

    BandedTransition banded = dynamics.plainStep();
    if (banded != null && steps == 1 && start.unknowns() == 0 && covariance.move(banded, scratch)) {
      banded.move(mean);
    } else if (drifts != null && start.unknowns() == 0) {
      covariance.drift(drifts, (double) steps, scratch);
    } else if (dynamics.onlyRandomWalks()) {
      for (int b = 0; b < dynamics.blocks(); b++) {
        addShocks(dynamics.block(b).transition, b, (double) steps);
      }
    } else if (steps <= SHORT_GAP) {
      for (long step = 0; step < steps; step++) {
        pass(ONE_STEP);
      }
    } else {
      Transition[] gap = new Transition[dynamics.blocks()];
      Arrays.setAll(gap, b -> dynamics.block(b).transition.repeated(steps));
      pass(gap);
    }
  }

  /**
   * Works out {@link #predicted} = h' mean and {@link #predictedVariance} = h' P h for these
   * regressors.
   *
   * @return whether the data so far determine the prediction; if not, both are NaN
   */
  public boolean predict(double[] regressors) {
    double[] loadings = rowOf(regressors);
    predicted = Vectors.dot(loadings, mean);
    if (covariance.isPlain()) {
      predictedVariance = covariance.times(loadings, gain);
      predictedFor = regressors;
      return true;
    }
    predictedVariance = covariance.factored().variance(loadings);
    return start.unknowns() == 0 || addDiffuseShare(loadings);
  }

  /** The observation row h, for which h' state is the regressors times the coefficients. */
  private double[] rowOf(double[] regressors) {
    if (drifts != null && dynamics.centres().isNone()) {
      return regressors;
    }
    dynamics.load(regressors, row);
    return row;
  }

  private boolean addDiffuseShare(double[] loadings) {
    DiffuseSolution share = start.share(loadings, predictedVariance);
    predicted += share == null ? Double.NaN : share.mean();
    predictedVariance += share == null ? Double.NaN : share.variance();
    return share != null;
  }

  public double predicted() {
    return predicted;
  }

  /** The variance of the last prediction, without the observation noise. */
  public double predictedVariance() {
    return predictedVariance;
  }

  /**
   * The measurement update: with the gain K = P h / (h' P h + r), mean += K (y − h' mean) and P −=
   * K h' P. The noise variance r is above zero.
   *
   * <p>It reuses a prediction that was just made for the same array, which must not have changed
   * since.
   */
  public void update(double[] regressors, double response, double noiseVariance) {
    double[] loadings = rowOf(regressors);
    if (predictedFor == regressors) {
      absorb(loadings, response - predicted, noiseVariance, predictedVariance);
    } else {
      observe(loadings, response, noiseVariance);
    }
  }

  /** The same for an observation of any combination of the states. */
  void observe(double[] loadings, double response, double noiseVariance) {
    double variance = covariance.isPlain() ? covariance.times(loadings, gain) : 0;
    absorb(loadings, response - Vectors.dot(loadings, mean), noiseVariance, variance);
  }

  private void absorb(double[] loadings, double innovation, double noise, double varianceIfPlain) {
    predictedFor = null;
    double variance = covariance.observe(loadings, noise, gain, varianceIfPlain);
    Vectors.addMultiple(mean, innovation, gain);
    if (start.unknowns() > 0) {
      start.observe(loadings, innovation, variance, gain);
      if (start.isReadyToFold()) {
        start = start.foldInto(mean, covariance.factored());
      }
    }
  }

  /** Moves the coefficients, or the means that they revert to, by these amounts. */
  public void shift(double[] amounts) {
    Vectors.addMultiple(mean, 1, asStates(amounts));
  }

  /**
   * Allows that the coefficients may have moved by a multiple of a direction, which has this
   * variance.
   */
  public void widen(double[] direction, double variance) {
    double length = Arrays.stream(direction).map(Math::abs).max().orElse(0);
    double most = LARGEST_VARIANCE / length / length;
    covariance
        .factored()
        .addRankOne(Math.min(variance, most), asStates(direction), mean.length - 1);
  }

  private double[] asStates(double[] amounts) {
    predictedFor = null;
    Arrays.fill(scratch, 0);
    for (int i = 0; i < amounts.length; i++) {
      scratch[dynamics.levelState(i)] = amounts[i];
    }
    if (!dynamics.centres().isNone()) {
      dynamics.recentre(scratch, Centres.NONE);
    }
    return scratch;
  }

  /** One coefficient's value, without its variance; NaN if the data do not determine it. */
  public double value(int coefficient) {
    if (start.unknowns() == 0 && coefficient != dynamics.centres().intercept) {
      return dynamics.ownPart(coefficient, mean);
    }
    dynamics.select(coefficient, row);
    if (start.unknowns() == 0) {
      return Vectors.dot(row, mean);
    }
    DiffuseSolution share = start.share(row, covariance.factored().variance(row));
    return share == null ? Double.NaN : Vectors.dot(row, mean) + share.mean();
  }

  /** Each coefficient's {@link #value}. */
  public double[] values() {
    double[] values = new double[dynamics.coefficients()];
    Arrays.setAll(values, this::value);
    return values;
  }

  /** The coefficients now. */
  public Moments coefficients() {
    return covariance.isPlain()
        ? CoefficientMoments.ofPlain(dynamics, mean, covariance, row, scratch)
        : CoefficientMoments.ofFactors(dynamics, mean, covariance.factored(), start);
  }

  /** Fills in P h, the covariance of every state with the prediction for these regressors. */
  void covarianceWith(double[] regressors, double[] into) {
    dynamics.load(regressors, row);
    covariance.times(row, into);
    if (start.unknowns() > 0) {
      start.addCovariance(row, into);
    }
  }

  /** mean = F mean, P = F P F' + Q, for one step or for the given gap. */
  private void pass(Transition[] gap) {
    transform(MOVE, gap);
    for (int b = 0; b < dynamics.blocks(); b++) {
      addShocks(gap.length == 0 ? dynamics.block(b).transition : gap[b], b, 1);
    }
  }

  /**
   * mean = F mean and P = F P F', for a linear map F. The mapped columns of U are summed into a
   * fresh factor; where F is triangular each lands on an empty pivot and costs O(n).
   */
  private <T> void transform(LinearMap<T> map, T argument) {
    UdFactor before = spare == null ? new UdFactor(mean.length) : spare;
    UdFactor after = covariance.factored();
    spare = before;
    before.copyFrom(after);
    after.clear();
    for (int j = 0; j < mean.length; j++) {
      before.column(j, row);
      map.apply(this, row, argument);
      after.addRankOne(before.weight(j), row, mean.length - 1);
    }
    map.apply(this, mean, argument);
    for (int j = 0; j < start.unknowns(); j++) {
      map.apply(this, start.effect(j), argument);
    }
  }

  private void move(double[] vector, Transition[] gap) {
    if (gap.length == 0) {
      dynamics.move(vector, scratch);
      return;
    }
    for (int b = 0; b < gap.length; b++) {
      gap[b].move(vector, dynamics.offset(b), scratch);
    }
  }

  private void addShocks(Transition transition, int block, double times) {
    for (int s = 0; s < transition.shocks.size(); s++) {
      transition.shocks.get(s).addTo(covariance.factored(), dynamics.offset(block), times, scratch);
    }
  }
}
