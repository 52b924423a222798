package dev.betastream.estimation.detection;

import dev.betastream.estimation.design.CoefficientLayout;
import dev.betastream.estimation.learning.StructuralChange;
import dev.betastream.estimation.results.ResultRecords;
import dev.betastream.model.AlertKind;
import dev.betastream.model.AlertRules;
import dev.betastream.model.Model;
import dev.betastream.model.text.NumberText;
import dev.betastream.model.time.Position;
import dev.betastream.model.time.TimeSpan;
import dev.betastream.model.time.Timeline;
import dev.betastream.records.Alert;
import dev.betastream.records.AlertTerm;
import java.math.BigDecimal;
import java.time.Instant;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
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

  /**
   * That a series has been silent for a time, or is no longer. Its time is the clock's, so that it
   * is not taken for history.
   */
  public Alert ofSilence(AlertKind kind, Position last, long now, long silentMillis) {
    String length = TimeSpan.roughly(silentMillis);
    Alert alert =
        alert(
            kind,
            last,
            last,
            List.of(),
            silentMillis / 1000.0,
            kind == AlertKind.SILENCE
                ? "no usable record has come for "
                    + length
                    + (last.hasBegun()
                        ? "; the last was of " + model.time().describe(last.slot())
                        : "")
                : "records are coming again, after " + length);
    alert.setTime(model.time().hasInstants() ? Instant.ofEpochMilli(now) : null);
    alert.setChangeTime(last.hasBegun() ? alert.getChangeTime() : null);
    return alert;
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

  /** An alert on what a detector found, at the latest row. */
  public Alert of(Finding finding, CoefficientLayout layout, Position now) {
    if (finding instanceof Finding.Change found) {
      StructuralChange.Jump jump = found.change().jump();
      return jump == null ? ofNoise(found, now) : ofJump(found, jump, layout, now);
    }
    Finding.Outlier outlier = (Finding.Outlier) finding;
    return alert(
        AlertKind.OUTLIER,
        outlier.position(),
        outlier.position(),
        List.of(),
        outlier.score(),
        describe(outlier, layout));
  }

  private Alert ofNoise(Finding.Change found, Position now) {
    StructuralChange change = found.change();
    double before = change.noiseBefore();
    double after = change.noiseAfter();
    String message =
        "the noise's standard deviation %s from %s to %s from %s; %s"
            .formatted(
                after > before ? "rose" : "fell",
                NumberText.of(Math.sqrt(before), 3),
                NumberText.of(Math.sqrt(after), 3),
                model.time().describe(change.start().slot()),
                after < before
                    ? "it has been that quiet for "
                        + change.rows()
                        + " records, so check whether "
                        + response()
                        + " is stuck"
                    : precedent(
                        found.precedent(),
                        "it had never risen before",
                        "errors had never been larger than %s for long"));
    return alert(
        AlertKind.VARIANCE_CHANGE,
        now,
        change.start(),
        List.of(
            new AlertTerm(
                "noiseVariance", before, after, after * Math.sqrt(2.0 / (double) change.rows()))),
        change.score(),
        message);
  }

  private Alert ofJump(
      Finding.Change found, StructuralChange.Jump jump, CoefficientLayout layout, Position now) {
    StructuralChange change = found.change();
    StructuralChange.Term rival = jump.rival();
    boolean hasRival =
        rival != null
            && jump.terms().stream().noneMatch(term -> term.coefficient() == rival.coefficient());
    List<AlertTerm> terms =
        Stream.concat(jump.terms().stream(), Stream.ofNullable(hasRival ? rival : null))
            .limit(MOST_TERMS)
            .map(
                term ->
                    new AlertTerm(
                        layout.name(term.coefficient()),
                        ResultRecords.known(term.before()),
                        ResultRecords.known(term.after()),
                        ResultRecords.known(term.stdError())))
            .toList();
    String message =
        "%s from %s%s; that moves %s by %s, where its noise was %s and %s"
            .formatted(
                jump.terms().stream()
                    .limit(3)
                    .map(term -> describe(term, layout))
                    .collect(Collectors.joining(" and ")),
                model.time().describe(change.start().slot()),
                rival != null && hasRival
                    ? ", unless it was " + layout.name(rival.coefficient()) + " that changed"
                    : "",
                layout.observation().hasNoiseVariance()
                    ? response()
                    : "the " + layout.observation().link() + " of " + response(),
                NumberText.of(
                    layout.observation().hasNoiseVariance()
                            || jump.terms().get(0).coefficient() != layout.intercept()
                        ? found.size()
                        : Math.abs(jump.terms().get(0).shift()),
                    2),
                change.noiseBefore() < 1e-18 * found.size() * found.size()
                    ? "0"
                    : NumberText.of(Math.sqrt(change.noiseBefore()), 2),
                precedent(
                    found.precedent(),
                    "it had not jumped before",
                    "earlier jumps were at most %s"));
    return alert(AlertKind.COEFFICIENT_CHANGE, now, change.start(), terms, change.score(), message);
  }

  private String describe(Finding.Outlier outlier, CoefficientLayout layout) {
    String when = model.time().describe(outlier.position().slot());
    double distance = outlier.value() - outlier.expected();
    if (outlier.regressor() >= 0) {
      double spread = outlier.precedent().size();
      return "the regressor %s was %s at %s where it is usually %s (±%s), and %s did not follow; check that record"
          .formatted(
              layout.name(outlier.regressor()),
              beside(outlier.value(), distance),
              when,
              beside(outlier.expected(), spread),
              NumberText.of(spread, 1),
              response());
    }
    String value = beside(outlier.value(), distance);
    String expected =
        beside(
            outlier.expected(),
            Math.min(Math.abs(distance), Math.abs(distance / outlier.score()) * 1e3));
    if (outlier.span() == 0) {
      return "%s was %s at %s where %s was expected; %s"
          .formatted(
              response(),
              value,
              when,
              expected,
              precedent(
                  outlier.precedent(),
                  "it had always been as expected",
                  "earlier errors were at most %s"));
    }
    return "%s%s %s at %s where its long-run mean is %s; %s"
        .formatted(
            response(),
            layout.size() > 1 ? ", allowing for its regressors," : "",
            outlier.span() == 1
                ? "was " + value
                : "averaged " + value + " over some " + outlier.span() + " records",
            when,
            expected,
            precedent(
                outlier.precedent(), "it had never left that", "it had stayed within %s of that"));
  }

  private static String precedent(Finding.Precedent precedent, String ifNone, String ifSome) {
    if (Double.isNaN(precedent.size())) {
      return "check that record";
    }
    return (precedent.size() == 0 ? ifNone : ifSome.formatted(NumberText.of(precedent.size(), 2)))
        + (precedent.butForOneSpell() ? ", but for one spell" : "");
  }

  private String response() {
    return model.formula().response().name();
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
