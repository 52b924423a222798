package dev.betastream.model.formula;

import java.util.Locale;

/** The functions of one argument that a formula may use. Each is increasing. */
public enum Transform {
  LOG,
  SQRT,
  EXP,
  LOG1P,
  LOGIT;

  public String label() {
    return name().toLowerCase(Locale.ROOT);
  }

  double apply(double value) {
    return switch (this) {
      case LOG -> StrictMath.log(value);
      case SQRT -> Math.sqrt(value);
      case EXP -> StrictMath.exp(value);
      case LOG1P -> StrictMath.log1p(value);
      case LOGIT -> StrictMath.log(value / (1 - value));
    };
  }

  /** The argument that gives this result, or the nearest result that the function can give. */
  double undo(double result) {
    return switch (this) {
      case LOG -> StrictMath.exp(result);
      case SQRT -> Math.max(result, 0) * Math.max(result, 0);
      case EXP -> StrictMath.log(Math.max(result, 0));
      case LOG1P -> StrictMath.expm1(result);
      case LOGIT -> 1 / (1 + StrictMath.exp(-result));
    };
  }
}
