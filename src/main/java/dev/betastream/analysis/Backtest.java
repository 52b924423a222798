package dev.betastream.analysis;

import dev.betastream.engine.Engine;
import dev.betastream.engine.Lanes;
import dev.betastream.model.Model;
import dev.betastream.model.ModelException;
import dev.betastream.model.Reading;
import dev.betastream.model.Rejection;
import dev.betastream.model.Specification;
import dev.betastream.model.Structure;
import dev.betastream.records.Estimate;
import dev.betastream.records.Scorecard;
import dev.betastream.regression.Position;
import dev.betastream.regression.Subject;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import org.apache.avro.specific.SpecificRecord;

/** Runs a model beside least squares on one series, and scores both and the last value. */
public final class Backtest implements Subject {
  private final Model model;
  private final String series;
  private final Subject own;
  private final Subject leastSquares;

  /** By site; a regression has one, under the empty name. */
  private final Map<String, Contest> contests = new LinkedHashMap<>();

  private Backtest(Model model, String series, Subject own, Subject leastSquares) {
    this.model = model;
    this.series = series;
    this.own = own;
    this.leastSquares = leastSquares;
  }

  public static Lanes lanes(Model model) {
    boolean predicts =
        model.structure() instanceof Structure.Single
            || (model.structure() instanceof Structure.Network network && !network.pooled());
    if (!predicts) {
      throw new ModelException(
          "--summary scores the predictions in estimates, which only a regression or a GSTAR has");
    }
    Engine rival = new Engine(model.with(Specification.LEAST_SQUARES), Set.of());
    return new Lanes(
        new Engine(
            model,
            parameters -> {
              Subject.Maker maker = Engine.makerOf(model, parameters, Set.of());
              return (series, shelf) ->
                  new Backtest(
                      model, series, maker.start(series, shelf), rival.start(series).subject());
            }));
  }

  public static List<Scorecard> scorecards(Lanes lanes) {
    return lanes.subjects(Backtest.class).stream()
        .flatMap(each -> each.contests.values().stream())
        .map(Contest::scorecard)
        .toList();
  }

  @Override
  public void check(Reading observation) throws Rejection {
    own.check(observation);
  }

  @Override
  public boolean isWhole(int records) {
    return own.isWhole(records);
  }

  @Override
  public void take(Position at, Reading observation, Consumer<SpecificRecord> out)
      throws Rejection {
    List<SpecificRecord> ours = new ArrayList<>();
    List<SpecificRecord> theirs = new ArrayList<>();
    own.take(at, observation, ours::add);
    leastSquares.take(at, observation, theirs::add);
    score(ours, theirs);
  }

  @Override
  public void close(Position at, Consumer<SpecificRecord> out) {
    List<SpecificRecord> ours = new ArrayList<>();
    List<SpecificRecord> theirs = new ArrayList<>();
    own.close(at, ours::add);
    leastSquares.close(at, theirs::add);
    score(ours, theirs);
  }

  /** The rival raises no alerts, so its results are all estimates. */
  private void score(List<SpecificRecord> ours, List<SpecificRecord> theirs) {
    Iterator<SpecificRecord> rivals = theirs.iterator();
    for (SpecificRecord result : ours) {
      if (result instanceof Estimate estimate) {
        contests
            .computeIfAbsent(
                Objects.toString(estimate.getSite(), ""),
                site -> new Contest(model, series, estimate.getSite()))
            .take(estimate, (Estimate) rivals.next());
      }
    }
  }
}
