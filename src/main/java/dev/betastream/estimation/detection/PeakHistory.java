package dev.betastream.estimation.detection;

import dev.betastream.estimation.learning.NoiseVariance;
import java.util.Arrays;

/**
 * The highest values that one statistic has had, one for each episode: the series' own threshold.
 * On clean data it lies below the model's. On rough data it takes over, so that what recurs is not
 * news.
 *
 * <p>Whatever the distribution, the record of n rows is passed about once in n rows. To be passed
 * once in a longer time E it is raised to
 *
 * <pre>
 * record × (MARGIN + TAIL log(E / n))
 * </pre>
 *
 * which is the quantile of an exponential tail whose scale is that share of the record.
 */
final class PeakHistory {
  /**
   * The rows of an episode. One that has raised an alert lasts until so many rows have been calm.
   */
  static final int EPISODE = 50;

  /**
   * Until it has this many rows, a series is young: its episodes are shorter, so that it has
   * several.
   */
  static final int YOUTH = 3 * EPISODE;

  /** A peak this many times the next is a bad spell, and not the series' way. */
  private static final double DWARFS = 3;

  /** What recurs with a little noise must not set one record after another. */
  private static final double MARGIN = 1.05;

  /**
   * Between the normal distribution's 0.1 and the 0.25 of Student's t with four degrees of freedom.
   */
  private static final double TAIL = 0.13;

  /**
   * The peaks of ended episodes, the highest first. The rule uses two, and one is spare for when
   * the record is forgotten.
   */
  private final double[] peaks = new double[3];

  private double open;
  private int calmRows;

  /** The rows since the open episode raised an alert, or zero if it has not. */
  private int alertedRows;

  /** Whether a value is beyond the ended episodes of so many rows. */
  boolean isBeyond(double value, long rows, AlertThresholds thresholds) {
    // A young series that repeats its record has shown that this was no single bad spell.
    if (rows < YOUTH && Math.abs(value - peaks[0]) < (MARGIN - 1) * peaks[0]) {
      return false;
    }
    double rarity = Math.max(0, thresholds.logEvery - StrictMath.log((double) rows));
    return value > Math.min(peaks[0], DWARFS * peaks[1]) * (MARGIN + TAIL * rarity);
  }

  /**
   * Whether a value that passes the model's threshold deserves an alert. Only one in an episode
   * does, and any that dwarfs it.
   */
  boolean raisesAlert(double value, long rows, AlertThresholds thresholds) {
    boolean raises =
        (alertedRows == 0 || dwarfsEpisode(value)) && isBeyond(value, rows, thresholds);
    alertedRows = raises ? 1 : alertedRows;
    calmRows = raises ? 0 : calmRows;
    return raises;
  }

  boolean dwarfsEpisode(double value) {
    return value > DWARFS * open;
  }

  /** What a value that is beyond the past has passed. */
  Finding.Precedent precedent(double value) {
    return new Finding.Precedent(value > peaks[0] ? peaks[0] : peaks[1], value <= peaks[0]);
  }

  /** Takes in each row's value, after it has been judged. */
  void observe(double value, long rows) {
    // An incident stays one episode while it is above the record, but not once it is the new
    // normal.
    boolean goesOn =
        alertedRows > 0 && alertedRows++ < 2 * NoiseVariance.MEMORY && value > peaks[0];
    calmRows = goesOn ? 0 : calmRows + 1;
    extend(value);
    if (calmRows >= (alertedRows > 0 ? EPISODE : EPISODE * Math.min(rows, YOUTH) / YOUTH)) {
      endEpisode();
    }
  }

  /** Takes in a value with which the episode must not end. */
  void extend(double value) {
    open = Math.max(open, shortened(value));
  }

  void endEpisode() {
    for (int i = 0; i < peaks.length; i++) {
      double lower = Math.min(peaks[i], open);
      peaks[i] = Math.max(peaks[i], open);
      open = lower;
    }
    dropEpisode();
  }

  /** Ends an episode that has been explained otherwise, and so sets no record. */
  void dropEpisode() {
    open = 0;
    calmRows = 0;
    alertedRows = 0;
  }

  /** Called once in each promised interval, so that the record is never of a much longer past. */
  void forgetRecord() {
    System.arraycopy(peaks, 1, peaks, 0, peaks.length - 1);
    peaks[peaks.length - 1] = 0;
  }

  void save(SavedNumbers out) {
    out.put(peaks);
    out.put(open);
    out.put(calmRows);
    out.put(alertedRows);
  }

  void restore(SavedNumbers in) {
    Arrays.setAll(peaks, i -> in.number());
    open = in.number();
    calmRows = in.count();
    alertedRows = in.count();
  }

  /** Rounds up to four digits or so, which is all that is needed and takes three bytes. */
  private static double shortened(double value) {
    long dropped = (1L << 40) - 1;
    return Double.longBitsToDouble((Double.doubleToLongBits(value) + dropped) & ~dropped);
  }
}
