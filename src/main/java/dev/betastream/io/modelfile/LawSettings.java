package dev.betastream.io.modelfile;

import dev.betastream.estimation.observation.ObservationModel;
import dev.betastream.estimation.observation.ObservationModels;
import dev.betastream.model.dynamics.ResponseLaw;
import dev.betastream.model.formula.Formula;
import java.util.List;

/**
 * Reads {@code family}, {@code dispersion}, {@code trials}, {@code autocorrelation}, {@code
 * noise-weight} and {@code censored-at}.
 */
final class LawSettings {
  static final List<String> KEYS =
      List.of("family", "dispersion", "trials", "autocorrelation", "noise-weight", "censored-at");

  /** Those that name a field of the records. */
  static final List<String> FIELDS = List.of("trials", "noise-weight", "censored-at");

  private LawSettings() {}

  /**
   * The formula, with the fields of the rows' weights, trials and censoring that the model names.
   */
  static Formula weighted(Formula formula, Setting root) {
    ObservationModel family = family(root);
    Setting trials = root.get("trials");
    Setting weight = root.get("noise-weight");

    if (trials.isSet() && !family.hasTrials()) {
      throw trials.error("this goes with family: binomial");
    }
    if (weight.isSet() && !family.hasNoiseVariance()) {
      throw weight.error(
          "a "
              + family.name()
              + " response has no noise to weigh; for an exposure, add offset(log(...)) to the"
              + " formula");
    }
    if (!family.hasNoiseVariance() && formula.response().isTransformed()) {
      throw root.get("formula")
          .error(
              "a "
                  + family.name()
                  + " response is taken as it is, and the family's link takes the place of a"
                  + " transform");
    }
    Formula weighted =
        trials.isSet() || weight.isSet()
            ? formula.weightedBy((trials.isSet() ? trials : weight).text())
            : formula;
    Setting ceiling = root.get("censored-at");
    if (ceiling.isSet() && !formula.response().risesWithOneField()) {
      throw ceiling.error(
          "the response must be one field, or a transform such as log() that rises with it");
    }
    return ceiling.isSet() ? weighted.censoredAt(ceiling.text()) : weighted;
  }

  /** The law with every number left to auto. */
  static ResponseLaw bare(Setting root) {
    ObservationModel family = family(root);
    return new ResponseLaw(family.name(), family.hasDispersion() ? Double.NaN : 0, null);
  }

  /** Reads the model's numbers, or one series' on top of them. */
  static ResponseLaw read(Setting section, ResponseLaw base, Formula formula) {
    Setting dispersion = section.get("dispersion");
    if (dispersion.isSet()
        && (!ObservationModels.of(base).hasDispersion() || dispersion.numberOrAuto() <= 0)) {
      throw dispersion.error(
          "this is auto or a number above zero, and goes with family: negative-binomial or gamma");
    }
    Setting autocorrelation = section.get("autocorrelation");
    for (Setting ofNoise : List.of(section.get("noise"), autocorrelation)) {
      if (ofNoise.isSet() && !ObservationModels.of(base).hasNoiseVariance()) {
        throw ofNoise.error(
            "a "
                + base.family()
                + " response has no noise of its own; its variance follows from its mean");
      }
    }
    if (autocorrelation.isSet() && Math.abs(autocorrelation.numberOrAuto()) >= 1) {
      throw autocorrelation.error("this must be auto, or lie between -1 and 1");
    }
    if (autocorrelation.isSet() && formula.extras().weight() != null) {
      throw autocorrelation.error("this cannot go with noise-weight");
    }
    return new ResponseLaw(
        base.family(),
        dispersion.isSet() ? dispersion.numberOrAuto() : base.dispersion(),
        autocorrelation.isSet()
            ? Double.valueOf(autocorrelation.numberOrAuto())
            : base.autocorrelation());
  }

  private static ObservationModel family(Setting root) {
    Setting name = root.get("family");
    return ObservationModels.ALL.get(
        name.isSet()
            ? name.indexAmong(ObservationModels.ALL.stream().map(ObservationModel::name).toList())
            : 0);
  }
}
