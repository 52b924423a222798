package dev.betastream.io.modelfile;

import dev.betastream.kalman.Arima;
import dev.betastream.model.dynamics.CoefficientDynamics;
import dev.betastream.model.dynamics.CoefficientDynamics.Kind;
import java.util.List;
import org.ejml.data.DMatrixRMaj;

/** Reads the dynamics of one coefficient or one joint block. */
final class DynamicsSettings {
  private static final int LONGEST_ORDER = 60;

  /** The search grows with the fourth power of this, and more. */
  private static final int MOST_TERMS_WITH_AUTO_LAGS = 4;

  static final CoefficientDynamics DEFAULT = bare(Kind.RANDOM_WALK);

  private DynamicsSettings() {}

  /**
   * An entry that does not name its dynamics takes them, and all it omits, from the inherited. The
   * centre is inherited in any case.
   */
  static CoefficientDynamics single(Setting entry, CoefficientDynamics inherited) {
    entry.allowing(
        "dynamics", "variance", "phi", "theta", "ar", "d", "ma", "mean", "prior", "centre");
    Setting dynamics = entry.get("dynamics");
    CoefficientDynamics base =
        dynamics.isSet()
            ? bare(dynamics.choice(Kind.RANDOM_WALK, List.of(Kind.values())))
            : inherited;
    List<String> keys = keysOf(base.kind());
    for (String key : entry.entries().keySet()) {
      if (!key.equals("dynamics") && !key.equals("centre") && !keys.contains(key)) {
        throw entry
            .get(key)
            .error(
                "%s dynamics take no %s, only %s"
                    .formatted(base.kind().label(), key, String.join(", ", keys)));
      }
    }
    Setting centre = entry.get("centre");
    return new CoefficientDynamics(
        base.kind(),
        process(entry, base.process(), base.kind() == Kind.ARIMA),
        centre.isSet()
            ? Double.valueOf(
                centre.text().equals("now") ? CoefficientDynamics.NOW : centre.numberOrAuto())
            : inherited.centre());
  }

  static CoefficientDynamics joint(Setting block, int terms) {
    block.allowing("terms", "ar", "d", "ma", "variance", "mean", "prior");
    DMatrixRMaj unknown = new DMatrixRMaj(terms, terms);
    unknown.fill(Double.NaN);
    return new CoefficientDynamics(
        Kind.ARIMA,
        process(block, new Arima(List.of(), 0, List.of(), unknown, null, null), true),
        0.0);
  }

  private static Arima process(Setting entry, Arima base, boolean general) {
    int terms = base.terms();
    Setting arSetting = entry.get(general ? "ar" : "phi");
    Setting maSetting = entry.get(general ? "ma" : "theta");
    List<DMatrixRMaj> ar = arSetting.isSet() ? lags(arSetting, terms, general) : base.ar();
    List<DMatrixRMaj> ma = maSetting.isSet() ? lags(maSetting, terms, general) : base.ma();
    if (ar.stream().anyMatch(lag -> Double.isNaN(lag.get(0)))) {
      if (!Arima.isStationary(
          ar.stream().map(lag -> Double.isNaN(lag.get(0)) ? filled(terms, 0) : lag).toList())) {
        throw arSetting.error(
            "learning starts with the auto lags at zero, where this is not stationary; leave every"
                + " lag to auto");
      }
    } else if (!Arima.isStationary(ar)) {
      throw arSetting.error(
          general
              ? "this is not stationary; take each unit root out of ar, and add one to d for it"
              : "phi must lie between -1 and 1 to be stationary; for a unit root use dynamics:"
                  + " random-walk, or arima with d: 1");
    }
    int differences = entry.get("d").whole(base.differences(), 0, 4);
    Setting mean = entry.get("mean");
    if (differences > 0 && !mean.isAuto()) {
      throw mean.error("a process with d above zero has no mean; use prior for where it starts");
    }
    Setting variance = entry.get("variance");
    DMatrixRMaj shocks = base.variance();
    if (variance.isSet()) {
      shocks = variance.isAuto() ? filled(terms, Double.NaN) : covariance(variance, terms);
    }
    DMatrixRMaj means = mean.isSet() ? (mean.isAuto() ? null : column(mean, terms)) : base.mean();
    Setting prior = entry.get("prior").allowing("mean", "variance");
    return new Arima(
        ar,
        differences,
        ma,
        shocks,
        differences == 0 ? means : null,
        prior.isSet()
            ? new Arima.Prior(
                column(prior.get("mean"), terms), covariance(prior.get("variance"), terms))
            : base.prior());
  }

  private static List<DMatrixRMaj> lags(Setting setting, int terms, boolean general) {
    if (!general) {
      return List.of(filled(1, setting.numberOrAuto()));
    }
    if (setting.items().size() > LONGEST_ORDER) {
      throw setting.error("the longest order is " + LONGEST_ORDER);
    }
    if (terms > 1 && setting.items().stream().anyMatch(Setting::isAuto)) {
      if (setting.items().size() > 1) {
        throw setting.error("in a joint block only a first-order matrix can be auto");
      }
      if (terms > MOST_TERMS_WITH_AUTO_LAGS) {
        throw setting.error(
            "auto is for a block of up to " + MOST_TERMS_WITH_AUTO_LAGS + " coefficients");
      }
    }
    return setting.items().stream()
        .map(lag -> lag.isAuto() ? filled(terms, Double.NaN) : square(lag, terms))
        .toList();
  }

  static DMatrixRMaj covariance(Setting setting, int terms) {
    DMatrixRMaj matrix = square(setting, terms);
    if (!Arima.isCovariance(matrix)) {
      throw setting.error(
          terms == 1
              ? "a variance cannot be negative"
              : "this matrix must be symmetric and positive semidefinite");
    }
    return matrix;
  }

  private static DMatrixRMaj square(Setting setting, int terms) {
    if (terms == 1 && !setting.isList()) {
      return filled(1, setting.number());
    }
    List<Setting> rows = setting.items();
    if (rows.size() != terms || rows.stream().anyMatch(row -> row.items().size() != terms)) {
      throw setting.error(
          "a %d by %d matrix is expected, as a list of rows; ar and ma are lists of such matrices"
              .formatted(terms, terms));
    }
    return new DMatrixRMaj(
        rows.stream().map(row -> column(row, terms).data).toArray(double[][]::new));
  }

  static DMatrixRMaj column(Setting setting, int terms) {
    if (setting.items().size() != terms) {
      throw setting.error(
          terms == 1 ? "a number is expected" : "a list of " + terms + " numbers is expected");
    }
    return new DMatrixRMaj(setting.items().stream().mapToDouble(Setting::number).toArray());
  }

  private static List<String> keysOf(Kind kind) {
    return switch (kind) {
      case CONSTANT -> List.of("prior");
      case RANDOM_WALK -> List.of("variance", "prior");
      case AR1 -> List.of("phi", "mean", "variance", "prior");
      case ARMA11 -> List.of("phi", "theta", "mean", "variance", "prior");
      case RANDOM -> List.of("mean", "variance", "prior");
      case ARIMA -> List.of("ar", "d", "ma", "mean", "variance", "prior");
    };
  }

  /** The dynamics with every number left to auto. */
  private static CoefficientDynamics bare(Kind kind) {
    List<DMatrixRMaj> auto = List.of(filled(1, Double.NaN));
    return new CoefficientDynamics(
        kind,
        new Arima(
            kind == Kind.AR1 || kind == Kind.ARMA11
                ? auto
                : kind == Kind.RANDOM ? List.of(filled(1, 0)) : List.of(),
            kind == Kind.CONSTANT || kind == Kind.RANDOM_WALK ? 1 : 0,
            kind == Kind.ARMA11 ? auto : List.of(),
            filled(1, kind == Kind.CONSTANT ? 0 : Double.NaN),
            null,
            null),
        null);
  }

  private static DMatrixRMaj filled(int size, double value) {
    DMatrixRMaj matrix = new DMatrixRMaj(size, size);
    matrix.fill(value);
    return matrix;
  }
}
