package dev.betastream.io.modelfile;

import dev.betastream.estimation.observation.ObservationModels;
import dev.betastream.io.datafile.ColumnSurvey;
import dev.betastream.io.datafile.TimeGuess;
import dev.betastream.model.Model;
import dev.betastream.model.formula.Formula;
import dev.betastream.model.formula.Term;
import dev.betastream.model.text.UserText;
import dev.betastream.model.time.TimeSpan;
import dev.betastream.model.time.Timeline;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** What a data file shows that a regression's model file leaves out. */
public final class Suggestions {
  private Suggestions() {}

  public static List<String> of(Model model, Path file) {
    Formula formula = model.formula();
    if (model.closesSteps() || model.isWide()) {
      return List.of();
    }
    ColumnSurvey survey = new ColumnSurvey(file);
    String response = formula.numberFields().get(0);
    ColumnTraits traits = new ColumnTraits(survey, model.seriesFields(), response);
    List<String> lines = new ArrayList<>();
    if (ObservationModels.of(model.parameters().law()).hasNoiseVariance()
        && formula.response().name().equals(response)) {
      traits
          .family()
          .ifPresent(
              family -> lines.add(response + " looks like counts: try family: " + family + "."));
    }
    Timeline time = model.time();
    List<String> cells =
        time.fields().size() == 1 ? survey.columns.get(time.fields().get(0)) : null;
    TimeSpan step = time.step();
    // A formula with a factor or a wave may have its cycle already.
    boolean isPlain =
        formula.terms().stream().allMatch(term -> term.factors().isEmpty())
            && time.days().size() == 7
            && !formula.text().contains("fourier(");
    if (cells != null && step != null && isPlain) {
      TimeGuess.of("time", cells).stream()
          .flatMap(
              guess -> traits.cycles(time.usualPeriods(), guess.times(), step.millis()).stream())
          .filter(
              period ->
                  formula.extras().seasons().stream()
                      .noneMatch(season -> season.period() == period))
          .forEach(
              period ->
                  lines.add(
                      response
                          + " has a cycle of "
                          + period
                          + " steps: unless the regressors explain it, add season("
                          + period
                          + ")."));
    }
    formula.terms().stream()
        .map(Term::name)
        .filter(name -> formula.numberFields().contains(name) && traits.isCode(name))
        .forEach(
            name ->
                lines.add(name + " looks like codes for categories: try factor(" + name + ")."));
    return lines.stream().map(UserText::printable).toList();
  }
}
