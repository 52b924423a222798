package dev.betastream.estimation.network;

import static java.util.Objects.requireNonNull;

import dev.betastream.estimation.design.RowBuilder;
import dev.betastream.estimation.design.SingleRecordInputs;
import dev.betastream.estimation.observation.ObservationModel;
import dev.betastream.estimation.observation.ObservationModels;
import dev.betastream.model.Model;
import dev.betastream.model.NetworkStructure;
import dev.betastream.model.ParsedRecord;
import dev.betastream.model.limits.Limits;
import dev.betastream.model.limits.Rejection;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A network's sites, and the values that they report in the step that is closing. */
public final class SiteValues {
  private final Model model;
  private final NetworkStructure structure;
  private final ObservationModel observation;

  /** The columns that the weights do not name. */
  final List<String> islands = new ArrayList<>();

  private double @Nullable [] values;

  public SiteValues(Model model, NetworkStructure structure) {
    this.model = model;
    this.structure = structure;
    observation = ObservationModels.of(model.parameters().law());
  }

  public int size() {
    return named().size() + islands.size();
  }

  public String name(int site) {
    return site < named().size() ? named().get(site) : islands.get(site - named().size());
  }

  boolean isStepComplete(int records) {
    return structure.memberField() == null || records == size();
  }

  /** The record's site, or -1 if it has a field for each. */
  int indexOf(ParsedRecord reading) throws Rejection {
    String site = reading.member();
    int index = site == null ? -1 : structure.weights().indexOf(site);
    if (site != null && index < 0) {
      throw new Rejection(
          Rejection.Reason.BAD_VALUE,
          structure.memberField() + " '" + site + "' is not among the sites in the weights");
    }
    return index;
  }

  void check(ParsedRecord reading) throws Rejection {
    for (int column = 0; reading.member() == null && column < reading.numbers(); column++) {
      double value = reading.number(column);
      if (!Double.isNaN(value)) {
        RowBuilder.requireInFamily(observation, requireNonNull(reading.label(column)), value, 1);
      }
    }
    if (indexOf(reading) >= 0
        && !Limits.isInRange(response(reading))
        && model
            .formula()
            .response()
            .expression()
            .fields()
            .noneMatch(field -> Double.isNaN(reading.number(field.index())))) {
      throw new Rejection(
          Rejection.Reason.BAD_VALUE,
          model.formula().response().name()
              + " has no usable value when "
              + model.formula().numberFields().get(0)
              + " is "
              + reading.number(0));
    }
  }

  void take(ParsedRecord reading) {
    if (reading.member() != null) {
      current()[structure.weights().indexOf(reading.member())] = response(reading);
      return;
    }
    for (int column = 0; column < reading.numbers(); column++) {
      int site = indexOrIsland(requireNonNull(reading.label(column)));
      if (site >= 0) {
        current()[site] = reading.number(column);
      }
    }
  }

  /** The step's values, NaN where a site gave none; the next step then begins. */
  public double[] close() {
    double[] closed = current();
    values = null;
    return closed;
  }

  private int indexOrIsland(String name) {
    int site = structure.weights().indexOf(name);
    if (site < 0 && !islands.contains(name) && islands.size() < Limits.ISLANDS) {
      islands.add(name);
    }
    return site >= 0 || !islands.contains(name) ? site : named().size() + islands.indexOf(name);
  }

  private double[] current() {
    int known = values == null ? 0 : values.length;
    if (values == null || known < size()) {
      values = values == null ? new double[size()] : Arrays.copyOf(values, size());
      Arrays.fill(values, known, values.length, Double.NaN);
    }
    return values;
  }

  private double response(ParsedRecord reading) {
    return model.formula().response().expression().value(new SingleRecordInputs(reading, 0, true));
  }

  private List<String> named() {
    return structure.weights().sites();
  }
}
