package dev.betastream.kalman;

import static dev.betastream.state.StoredArrays.copy;

import dev.betastream.state.Part;
import dev.betastream.state.Parts;
import dev.betastream.state.StoredDiffuseStart;
import dev.betastream.state.StoredKalmanFilter;

/** Maps a {@link KalmanFilter} to its stored form and back. */
public final class FilterMapper {
  private FilterMapper() {}

  public static StoredKalmanFilter toStored(KalmanFilter filter) {
    StateCovariance covariance = filter.covariance;
    DiffuseStart start = filter.start;
    return new StoredKalmanFilter(
        filter.mean,
        covariance.margin,
        covariance.diagonal,
        covariance.upper,
        start.unknowns() == 0
            ? null
            : new StoredDiffuseStart(
                start.effects, start.rows, start.rowsAtRank, start.largest, start.triangle));
  }

  public static KalmanFilter restore(StoredKalmanFilter stored, Dynamics dynamics) {
    KalmanFilter filter =
        new KalmanFilter(dynamics, new StateCovariance(new UdFactor(dynamics.size())));
    copy(stored.mean(), filter.mean);
    filter.covariance.margin = stored.margin();
    copy(stored.diagonal(), filter.covariance.diagonal);
    copy(stored.upper(), filter.covariance.upper);
    if (stored.diffuse() != null) {
      filter.start = restore(stored.diffuse());
    }
    return filter;
  }

  private static DiffuseStart restore(StoredDiffuseStart stored) {
    DiffuseStart start = new DiffuseStart(stored.effects());
    start.rows = stored.rows();
    start.rowsAtRank = stored.rowsAtRank();
    copy(stored.largest(), start.largest);
    copy(stored.triangle(), start.triangle);
    if (start.rows > 0) {
      start.solve();
    }
    return start;
  }

  /** Adds the centres that the filter's state is about, unless they are all zero. */
  public static void saveCentres(KalmanFilter filter, Parts parts) {
    if (!filter.dynamics().centres().isNone()) {
      parts.put(Part.CENTRES, filter.dynamics().centres().values());
    }
  }

  public static Centres restoreCentres(Parts parts, int intercept) {
    double[] values = parts.get(Part.CENTRES);
    return values == null ? Centres.NONE : Centres.of(intercept, values);
  }
}
