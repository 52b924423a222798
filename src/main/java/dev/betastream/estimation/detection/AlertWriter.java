package dev.betastream.estimation.detection;

import dev.betastream.estimation.design.CoefficientLayout;
import dev.betastream.estimation.design.RegressionRow;
import dev.betastream.estimation.learning.StructuralChange;
import dev.betastream.estimation.results.ResultRecords;
import dev.betastream.model.AlertRules;
import dev.betastream.model.Model;
import dev.betastream.model.text.NumberText;
import dev.betastream.model.time.Position;
import dev.betastream.model.time.Timeline;
import dev.betastream.records.Alert;
import dev.betastream.records.AlertTerm;
import java.math.BigDecimal;
import java.util.List;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Puts what was found into alert records, each with a sentence for a pager. */
public final class AlertWriter {
  /** At most this many coefficients are listed. */
  private static final int MOST_TERMS = 10;

  private final Model model;
  private final String series;

  private final @Nullable String site;

  public AlertWriter(Model model, String series, @Nullable String site) {
    this.site = site;
    this.model = model;
    this.series = series;
  }

  /** An alert on a whole network, which has no terms. */
  public Alert of(AlertKind kind, Position at, double score, String message) {
    return alert(
        kind, at, at, List.of(), score, "at " + model.time().describe(at.slot()) + " " + message);
  }

  /** An alert on a panel's period, whose own slopes are the terms' after. */
  public Alert ofPeriod(Position at, double score, List<AlertTerm> terms) {
    AlertTerm first = terms.get(0);
    String what =
        first.getBefore() == null || first.getAfter() == null
            ? "the coefficients depart from those so far"
            : "%s is %s (±%s), against %s so far,"
                .formatted(
                    first.getName(),
                    beside(first.getAfter(), first.getStdError()),
                    NumberText.of(first.getStdError(), 1),
                    beside(first.getBefore(), first.getStdError()));
    return alert(
        AlertKind.COEFFICIENT_CHANGE,
        at,
        at,
        terms,
        score,
        what + " in " + model.time().describe(at.slot()));
  }

  public Alert of(StructuralChange change, RegressionRow row) {
    String since = " from " + model.time().describe(change.start().slot());
    if (change.terms().isEmpty()) {
      double before = change.noiseBefore();
      double after = change.noiseAfter();
      AlertTerm term =
          new AlertTerm(
              "noiseVariance", before, after, after * Math.sqrt(2.0 / (double) change.rows()));
      String message =
          "the noise's standard deviation %s from %s to %s"
              .formatted(
                  after > before ? "rose" : "fell",
                  NumberText.of(Math.sqrt(before), 3),
                  NumberText.of(Math.sqrt(after), 3));
      return alert(
          AlertKind.VARIANCE_CHANGE,
          row.position,
          change.start(),
          List.of(term),
          change.score(),
          message + since);
    }
    List<StructuralChange.Term> named = change.terms().stream().limit(MOST_TERMS).toList();
    List<AlertTerm> terms =
        named.stream()
            .map(
                term ->
                    new AlertTerm(
                        row.layout.name(term.coefficient()),
                        ResultRecords.known(term.before()),
                        ResultRecords.known(term.after()),
                        ResultRecords.known(term.stdError())))
            .toList();
    String message =
        named.stream()
            .filter(term -> term.plausibility() == 1)
            .limit(3)
            .map(term -> describe(term, row.layout))
            .collect(Collectors.joining(" and "));
    boolean inDoubt =
        named.size() > 1 && named.get(1).plausibility() < 1 && named.get(1).plausibility() > 0.5;
    return alert(
        AlertKind.COEFFICIENT_CHANGE,
        row.position,
        change.start(),
        terms,
        change.score(),
        message
            + since
            + (inDoubt ? ", unless it was " + terms.get(1).getName() + " that changed" : ""));
  }

  public Alert of(Outlier outlier, CoefficientLayout layout) {
    String when = " at " + model.time().describe(outlier.position().slot());
    String message =
        outlier.regressor() < 0
            ? "%s was %s%s where %s was expected, %s standard deviations away; check that record"
                .formatted(
                    model.formula().response().name(),
                    beside(outlier.value(), outlier.value() - outlier.expected()),
                    when,
                    beside(outlier.expected(), outlier.value() - outlier.expected()),
                    NumberText.of(outlier.score(), 2))
            : "the regressor %s was %s%s where its usual size is %s; check that record"
                .formatted(
                    layout.name(outlier.regressor()),
                    NumberText.of(outlier.value(), 3),
                    when,
                    NumberText.of(outlier.expected(), 2));
    return alert(
        AlertKind.OUTLIER,
        outlier.position(),
        outlier.position(),
        List.of(),
        outlier.score(),
        message);
  }

  Alert of(
      AlertRules.Level level, boolean breached, double value, double stdError, Position position) {
    String message =
        "%s is %s%s %s at %s: it is %s (±%s)"
            .formatted(
                level.coefficient(),
                breached ? "" : "back ",
                level.above() == breached ? "above" : "below",
                BigDecimal.valueOf(level.bound()).stripTrailingZeros().toPlainString(),
                model.time().describe(position.slot()),
                beside(value, Math.max(stdError, Math.abs(value - level.bound()) / 100)),
                NumberText.of(stdError, 1));
    return alert(
        breached ? AlertKind.LEVEL_BREACH : AlertKind.LEVEL_RECOVERY,
        position,
        position,
        List.of(new AlertTerm(level.coefficient(), level.bound(), value, stdError)),
        Math.abs(value - level.bound()) / stdError,
        message);
  }

  private static String describe(StructuralChange.Term term, CoefficientLayout layout) {
    double precision = Math.max(term.stdError(), Math.abs(term.shift()) / 100);
    String move =
        Double.isNaN(term.before())
            ? "by " + beside(Math.abs(term.shift()), precision)
            : "from " + beside(term.before(), precision) + " to " + beside(term.after(), precision);
    return "%s %s %s (±%s)"
        .formatted(
            layout.name(term.coefficient()),
            term.shift() > 0 ? "rose" : "fell",
            move,
            NumberText.of(term.stdError(), 1));
  }

  /** A value down to the digit in which a precision begins, and with two digits at least. */
  private static String beside(double value, double precision) {
    if (Math.abs(value) < Math.abs(precision) / 1000 && Math.abs(precision) < 1e9) {
      return "0";
    }
    double digits =
        Math.floor(StrictMath.log10(Math.abs(value)))
            - Math.floor(StrictMath.log10(Math.abs(precision)))
            + 1;
    return NumberText.of(value, (int) Math.max(3, Math.min(15, Double.isNaN(digits) ? 0 : digits)));
  }

  private Alert alert(
      AlertKind kind,
      Position at,
      Position start,
      List<AlertTerm> terms,
      double score,
      String message) {
    Timeline time = model.time();
    return new Alert(
        model.name(),
        series,
        site,
        time.instantOf(at.slot()),
        time.indexOf(at.slot()),
        at.step(),
        kind.label(),
        time.instantOf(start.slot()),
        time.indexOf(start.slot()),
        start.step(),
        terms,
        Math.min(score, Double.MAX_VALUE),
        (site == null ? series : model.seriesFields().isEmpty() ? site : series + ", " + site)
            + ": "
            + message);
  }
}
