package dev.betastream.estimation.monitor;

import dev.betastream.estimation.design.CoefficientLayout;
import dev.betastream.estimation.design.SingleRecordInputs;
import dev.betastream.estimation.results.ResultRecords;
import dev.betastream.model.AlertKind;
import dev.betastream.model.Model;
import dev.betastream.model.formula.Response;
import dev.betastream.model.text.NumberText;
import dev.betastream.model.time.Position;
import dev.betastream.records.Alert;
import dev.betastream.records.AlertTerm;
import dev.betastream.records.Effect;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Words what a monitor has found. A message leads with the effect on the response, in its own
 * units.
 */
public final class FindingWriter {
  /** At most this many coefficients are listed, and this many are put in words. */
  private static final int MOST_TERMS = 10;

  private static final int MOST_WORDED = 3;

  private final Model model;
  private final CoefficientLayout layout;
  private final AlertWriter alerts;

  public FindingWriter(
      Model model, String series, @Nullable String site, CoefficientLayout layout) {
    this.model = model;
    this.layout = layout;
    alerts = new AlertWriter(model, series, site);
  }

  /** An alert on what was found at the latest row. */
  public Alert of(Finding finding, Position now) {
    if (finding instanceof Finding.Change change) {
      return change.isEnding() ? ofEnding(change, now) : ofChange(change, now);
    }
    if (finding instanceof Finding.NoiseChange change) {
      return ofNoise(change, now);
    }
    return finding instanceof Finding.Outlier outlier
        ? ofOutlier(outlier)
        : ofRegressor((Finding.WrongRegressor) finding);
  }

  private Alert ofChange(Finding.Change change, Position now) {
    double before = own(change.before(), now);
    double after = own(change.after(), now);
    int first = change.terms().get(0).coefficient();
    boolean isPlaced = first != layout.intercept() && first != layout.trend();
    String message =
        "%s %s%s, from about %s to %s%s, from %s; %s"
            .formatted(
                response(),
                after > before ? "rose" : "fell",
                share(before, after),
                AlertWriter.beside(before, after - before),
                AlertWriter.beside(after, after - before),
                isPlaced
                    ? " where " + layout.name(first) + " is " + NumberText.of(change.where(), 3)
                    : "",
                when(change.start()),
                causes(change.terms()));
    return withEffect(
        alerts.alert(
            AlertKind.COEFFICIENT_CHANGE,
            now,
            change.start(),
            terms(change),
            change.score(),
            message),
        before,
        after);
  }

  private String causes(List<Finding.Term> terms) {
    String changed =
        terms.stream().limit(MOST_WORDED).map(this::describe).collect(Collectors.joining(" and "));
    boolean isLevelAlone = terms.size() == 1 && terms.get(0).coefficient() == layout.intercept();
    if (!isLevelAlone || layout.size() == 1) {
      return changed;
    }
    return changed
        + ", and the "
        + (layout.size() == 2
            ? "effect of " + layout.name(1 - layout.intercept())
            : "effects of the regressors")
        + " did not";
  }

  private String describe(Finding.Term term) {
    if (term.coefficient() == layout.intercept()) {
      return "the level changed";
    }
    double precision = Math.max(term.stdError(), Math.abs(term.shift()) / 100);
    String move =
        Double.isNaN(term.before())
            ? "by " + AlertWriter.beside(Math.abs(term.shift()), precision)
            : "from "
                + AlertWriter.beside(term.before(), precision)
                + " to "
                + AlertWriter.beside(term.before() + term.shift(), precision);
    return "the effect of %s %s %s (±%s)"
        .formatted(
            layout.name(term.coefficient()),
            term.shift() > 0 ? "rose" : "fell",
            move,
            NumberText.of(term.stdError(), 1));
  }

  private Alert ofEnding(Finding.Change change, Position now) {
    double during = own(change.before(), now);
    double back = own(change.after(), now);
    int first = change.terms().get(0).coefficient();
    String what =
        first == layout.intercept()
            ? response() + " is back at about " + AlertWriter.beside(back, back - during)
            : "the effect of "
                + layout.name(first)
                + " on "
                + response()
                + " is back to what it was";
    String message =
        "%s at %s; the change from %s has ended".formatted(what, when(now), when(change.start()));
    return withEffect(
        alerts.alert(
            AlertKind.CHANGE_ENDED, now, change.start(), terms(change), change.score(), message),
        during,
        back);
  }

  private Alert ofNoise(Finding.NoiseChange change, Position now) {
    Function<Double, String> spread =
        variance -> {
          double deviation = change.scale() * Math.sqrt(variance);
          return NumberText.of(
              Math.abs(own(change.usual() + deviation, now) - own(change.usual() - deviation, now))
                  / 2,
              2);
        };
    boolean isStuck = change.after() < change.before() / 100;
    String message =
        "the noise in %s %s from about ±%s to ±%s, from %s%s"
            .formatted(
                response(),
                change.after() > change.before() ? "rose" : "fell",
                spread.apply(change.before()),
                spread.apply(change.after()),
                when(change.start()),
                isStuck ? "; check whether it is stuck" : "");
    AlertTerm term =
        new AlertTerm(
            "noiseVariance",
            change.before(),
            change.after(),
            change.after() * Math.sqrt(2.0 / change.rows()));
    return alerts.alert(
        AlertKind.VARIANCE_CHANGE, now, change.start(), List.of(term), change.score(), message);
  }

  private Alert ofOutlier(Finding.Outlier outlier) {
    Position at = outlier.position();
    double value = own(outlier.value(), at);
    double expected = own(outlier.expected(), at);
    String message =
        "%s %s %s%s at %s, where %s %s"
            .formatted(
                response(),
                outlier.span() > 1 ? "averaged" : "was",
                AlertWriter.beside(value, value - expected),
                outlier.span() > 1 ? " over some " + outlier.span() + " records" : "",
                when(at),
                outlier.span() == 0
                    ? "the expected value was"
                    : layout.size() > 1
                        ? "its long-run mean for such regressors is"
                        : "its long-run mean is",
                AlertWriter.beside(
                    expected, Math.abs(value - expected) * Math.min(1, 1e3 / outlier.score())));
    return withEffect(
        alerts.alert(AlertKind.OUTLIER, at, at, List.of(), outlier.score(), message),
        expected,
        value);
  }

  private Alert ofRegressor(Finding.WrongRegressor wrong) {
    double distance = wrong.value() - wrong.mean();
    String message =
        "the regressor %s was %s at %s where it is usually %s (±%s), and %s did not follow; check that record"
            .formatted(
                layout.name(wrong.coefficient()),
                AlertWriter.beside(wrong.value(), distance),
                when(wrong.position()),
                AlertWriter.beside(wrong.mean(), wrong.spread()),
                NumberText.of(wrong.spread(), 1),
                response());
    return alerts.alert(
        AlertKind.OUTLIER,
        wrong.position(),
        wrong.position(),
        List.of(),
        Math.abs(distance) / wrong.spread(),
        message);
  }

  private List<AlertTerm> terms(Finding.Change change) {
    return change.terms().stream()
        .limit(MOST_TERMS)
        .map(
            term ->
                new AlertTerm(
                    layout.name(term.coefficient()),
                    ResultRecords.known(term.before()),
                    ResultRecords.known(term.before() + term.shift()),
                    ResultRecords.known(term.stdError())))
        .toList();
  }

  private static Alert withEffect(Alert alert, double before, double after) {
    alert.setEffect(
        Double.isFinite(before) && Double.isFinite(after) ? new Effect(before, after) : null);
    return alert;
  }

  /**
   * A percentage means something only of a positive amount, and is hard to read when it is vast.
   */
  private static String share(double before, double after) {
    return before > 0 && after >= 0 && after < 10 * before
        ? " " + NumberText.of(Math.abs(after / before - 1) * 100, after > 2 * before ? 3 : 2) + "%"
        : "";
  }

  private double own(double value, Position at) {
    return model
        .formula()
        .response()
        .inOriginalUnits(value, new SingleRecordInputs(null, at.slot(), model.time().isRegular()));
  }

  /** Without its transform. */
  private String response() {
    Response response = model.formula().response();
    int field = response.originalField();
    return field < 0 || !response.isTransformed()
        ? response.originalName()
        : model.formula().numberFields().get(field);
  }

  private String when(Position at) {
    return model.time().describe(at.slot());
  }
}
