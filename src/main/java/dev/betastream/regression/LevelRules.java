package dev.betastream.regression;

import static java.util.Objects.requireNonNull;

import dev.betastream.kalman.Moments;
import dev.betastream.kalman.StateReader;
import dev.betastream.kalman.StateWriter;
import dev.betastream.model.Alerting;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.apache.avro.specific.SpecificRecord;

/** Which of the rules on coefficients' levels a series is in breach of. */
final class LevelRules {
  /** Crossing either way takes this many standard errors, so that a value at the bound is quiet. */
  private static final double CREDIBLE = 2.5;

  /** By their content, so that the model's rules can be edited between runs. */
  private final Set<Alerting.Level> breached = new LinkedHashSet<>();

  void check(
      List<Alerting.Level> rules,
      Row row,
      Moments coefficients,
      Alerts alerts,
      Consumer<SpecificRecord> into) {
    if (!breached.isEmpty()) {
      breached.retainAll(rules);
    }
    for (Alerting.Level rule : rules) {
      for (int i = 0; i < row.layout.size(); i++) {
        if (row.layout.name(i).equals(rule.coefficient())) {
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

  void write(StateWriter out) {
    out.whole(breached.size());
    for (Alerting.Level rule : breached) {
      out.text(rule.coefficient());
      out.flag(rule.above());
      out.number(rule.bound());
    }
  }

  void read(StateReader in) {
    for (int left = in.count(); left > 0; left--) {
      breached.add(new Alerting.Level(requireNonNull(in.text()), in.flag(), in.number()));
    }
  }
}
