package dev.betastream.regression;

import dev.betastream.kalman.StateReader;
import dev.betastream.kalman.StateWriter;
import dev.betastream.model.Expression.Inputs;
import dev.betastream.model.Formula;
import dev.betastream.model.Reading;
import dev.betastream.model.Rejection;
import java.util.Arrays;
import java.util.List;

/**
 * What a series remembers of its inputs: its place in time, the levels met, lagged and latest
 * values, and plans. It turns each observation into a {@link Row}.
 */
public final class History {
  private final Design design;
  private Layout layout;
  private Position position = Position.NONE;

  /** For each lagged field, its values from the current step backwards. */
  private final double[][] past;

  private final Values latest;
  private final Plans plans;

  public History(Design design) {
    this.design = design;
    Formula formula = design.model().formula();
    layout = design.layout(List.of());
    latest = new Values(formula);
    plans = new Plans(formula);
    past = new double[formula.numberFields().size()][];
    for (int field = 0; field < past.length; field++) {
      int lag = design.longestLag(field);
      past[field] = new double[lag == 0 ? 0 : lag + 1];
      Arrays.fill(past[field], Double.NaN);
    }
  }

  /** Step zero until the first observation. */
  public Position position() {
    return position;
  }

  public Layout layout() {
    return layout;
  }

  /** Rejects a record that no step could use. */
  void check(Reading observation) throws Rejection {
    design.check(observation);
  }

  /** Notes a plan; one for a step that has begun is of no more use. */
  public void plan(long slot, Reading plan) throws Rejection {
    if (!position.hasBegun() || slot > position.slot()) {
      plans.add(slot, plan);
    }
  }

  /** Takes in an observation at this position or a later one. If it throws, nothing has changed. */
  public Row take(Reading observation, Position at) throws Rejection {
    Row row = rowOf(observation, at, layout);
    remember(observation, at, row.layout);
    return row;
  }

  /**
   * The row that an observation would give under a layout, which may be shared. Nothing changes.
   */
  public Row rowOf(Reading observation, Position at, Layout layout) throws Rejection {
    long elapsed = position.stepsUntil(at);
    Inputs inputs = new Present(observation, at, elapsed);
    Layout grown = design.grown(layout, observation::label);
    double[] regressors = new double[grown.size()];
    boolean complete = design.fill(grown, inputs, observation::label, regressors);
    Row row = new Row(grown, at, elapsed, regressors, complete, design.response(inputs));
    if (!row.isUsable()) {
      design.requireSoundValues(grown, inputs);
    }

    return row;
  }

  /** A lagged field's value some steps before the current one. */
  double past(int field, long back) {
    return back < 0 ? Double.NaN : past[field][(int) back];
  }

  Values latest() {
    return latest;
  }

  Plans plans() {
    return plans;
  }

  void write(StateWriter out) {
    layout.write(out);
    writeValues(out);
  }

  /** Writes all but the layout. */
  public void writeValues(StateWriter out) {
    position.write(out);
    for (double[] values : past) {
      out.numbers(values);
    }
    latest.write(out);
    plans.write(out);
  }

  void read(StateReader in) {
    layout = design.readLayout(in);
    readValues(in);
  }

  public void readValues(StateReader in) {
    position = Position.read(in);
    for (double[] values : past) {
      in.numbers(values);
    }
    latest.read(in);
    plans.read(in);
  }

  /** Moves on to an observation whose row has been made. */
  public void remember(Reading observation, Position at, Layout grown) {
    long elapsed = position.stepsUntil(at);
    layout = grown;
    position = at;
    for (int field = 0; field < past.length; field++) {
      double[] values = past[field];
      if (values.length > 0) {
        int shift = (int) Math.min(elapsed, values.length);
        System.arraycopy(values, 0, values, shift, values.length - shift);
        Arrays.fill(values, 0, shift, Double.NaN);
        if (!Double.isNaN(observation.number(field))) {
          values[0] = observation.number(field);
        }
      }
    }
    latest.overlay(observation);
    plans.dropUpTo(position.slot());
  }

  /** An observation that has not been taken in yet, on top of the past. */
  private final class Present implements Inputs {
    private final Reading observation;
    private final Position at;
    private final long elapsed;

    Present(Reading observation, Position at, long elapsed) {
      this.observation = observation;
      this.at = at;
      this.elapsed = elapsed;
    }

    @Override
    public double field(int index, int lag) {
      return lag == 0 ? observation.number(index) : past(index, lag - elapsed);
    }

    @Override
    public long step() {
      return at.step();
    }

    @Override
    public long slot() {
      return at.slot();
    }
  }
}
