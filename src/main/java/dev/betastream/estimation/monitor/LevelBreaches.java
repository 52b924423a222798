package dev.betastream.estimation.monitor;

import dev.betastream.estimation.design.RegressionRow;
import dev.betastream.kalman.Moments;
import dev.betastream.model.AlertRules;
import dev.betastream.model.text.Names;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.apache.avro.specific.SpecificRecord;

/** Which of the rules on coefficients' levels a series is in breach of. */
public final class LevelBreaches {
  /** Crossing either way takes this many standard errors, so that a value at the bound is quiet. */
  private static final double CREDIBLE = 2.5;

  /** By their content, so that the model's rules can be edited between runs. */
  final Set<AlertRules.Level> breached = new LinkedHashSet<>();

  public void check(
      List<AlertRules.Level> rules,
      RegressionRow row,
      Moments coefficients,
      AlertWriter alerts,
      Consumer<SpecificRecord> into) {
    if (!breached.isEmpty()) {
      breached.retainAll(rules);
    }
    for (AlertRules.Level rule : rules) {
      for (int i = 0; i < row.layout.size(); i++) {
        if (Names.isSameCoefficient(row.layout.name(i), rule.coefficient())) {
          double stdError = Math.sqrt(coefficients.variance(i));
          double beyond = (coefficients.mean(i) - rule.bound()) * (rule.above() ? 1 : -1);
          double margin = CREDIBLE * stdError + 1e-12 * Math.abs(rule.bound());
          boolean crossed =
              Math.abs(beyond) > margin
                  && (beyond > 0 ? breached.add(rule) : breached.remove(rule));
          if (crossed) {
            into.accept(alerts.of(rule, beyond > 0, coefficients.mean(i), stdError, row.position));
          }
        }
      }
    }
  }

  public void takeOver(LevelBreaches earlier) {
    breached.addAll(earlier.breached);
  }
}
