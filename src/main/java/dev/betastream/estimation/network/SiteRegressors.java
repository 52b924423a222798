package dev.betastream.estimation.network;

import dev.betastream.estimation.SideStore;
import dev.betastream.estimation.design.CoefficientLayout;
import dev.betastream.estimation.design.InputHistory;
import dev.betastream.estimation.design.RegressionRow;
import dev.betastream.estimation.design.RowBuilder;
import dev.betastream.estimation.forecast.FutureRegressors;
import dev.betastream.model.ParsedRecord;
import dev.betastream.model.limits.Rejection;
import dev.betastream.model.time.Position;
import dev.betastream.state.SideKeys;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/**
 * The regressors, offsets and weights that a network's sites have beside the lags. The sites share
 * their factor levels, and each has its own lagged values and plans in the side store. A network
 * without regressors stores nothing here.
 */
public final class SiteRegressors {
  private final RowBuilder rowBuilder;
  private final FutureRegressors future;
  private final SideStore sideStore;
  private final boolean areAny;

  /** As of the last step that has closed. */
  CoefficientLayout layout;

  /** With the levels of the step that is closing. */
  private @Nullable CoefficientLayout grown;

  private final Map<Integer, InputHistory> histories = new HashMap<>();
  private final Map<Integer, ParsedRecord> records = new HashMap<>();

  SiteRegressors(SiteDesign design, SideStore sideStore) {
    this.sideStore = sideStore;
    rowBuilder = design.rowBuilder;
    future = new FutureRegressors(rowBuilder);
    areAny = rowBuilder.model().structure().hasRegressors();
    layout = design.layout();
  }

  public CoefficientLayout layout() {
    return layout;
  }

  void check(ParsedRecord reading) throws Rejection {
    if (reading.member() != null) {
      rowBuilder.check(reading);
    }
  }

  void plan(int site, long slot, ParsedRecord plan) throws Rejection {
    if (areAny) {
      InputHistory history = NetworkMapper.loadInputs(sideStore, site, rowBuilder);
      history.plan(slot, plan);
      NetworkMapper.store(sideStore, site, history);
    }
  }

  /** Takes a site's record, or with -1 one that has a field for each site. */
  void take(int site, Position at, ParsedRecord reading) throws Rejection {
    if (areAny) {
      grown =
          historyOf(Math.max(0, site))
              .rowOf(site < 0 ? blank() : reading, at, grown == null ? layout : grown)
              .layout;
      records.put(site, reading);
    }
  }

  /** A site's regressors in the steps after the last that has closed: planned, or else held. */
  List<FutureRegressors.Step> ahead(int site, long steps, Position last) {
    return areAny
        ? future.of(historyOf(site), layout, steps)
        : LongStream.rangeClosed(1, steps)
            .mapToObj(
                ahead ->
                    new FutureRegressors.Step(
                        plain(new Position(last.step() + ahead, last.slot() + ahead)), List.of()))
            .toList();
  }

  /**
   * Closes a step, and gives each site's row without its lags. Its regressors are all NaN if one is
   * missing. A site without a record has its planned or held values, which serve to predict it.
   */
  public RegressionRow[] close(Position at, int sites) {
    layout = grown == null ? layout : grown;
    RegressionRow[] rows = new RegressionRow[sites];
    Arrays.setAll(rows, site -> areAny ? close(site, at) : plain(at));
    grown = null;
    records.clear();
    return rows;
  }

  /** Goes on from the same sites under another formula. Both share a side store. */
  void takeOver(SiteRegressors earlier, int sites, Position at) {
    InputHistory levels = new InputHistory(earlier.rowBuilder);
    levels.startWith(earlier.layout.levels());
    InputHistory carried = new InputHistory(rowBuilder);
    carried.takeOver(levels);
    layout = carried.layout();
    for (int site = 0; site < sites; site++) {
      InputHistory history = new InputHistory(rowBuilder);
      if (earlier.areAny) {
        history.takeOver(earlier.historyOf(site));
      } else {
        history.remember(blank(), at, layout);
      }
      if (areAny) {
        NetworkMapper.store(sideStore, site, history);
      } else {
        sideStore.remove(SideKeys.siteInputs(site));
      }
    }
  }

  /** Lets go of what has been read from the side store. */
  public void forget() {
    histories.clear();
  }

  private RegressionRow close(int site, Position at) {
    InputHistory history = historyOf(site);
    ParsedRecord record = records.get(site);
    RegressionRow closed = filledWith(Double.NaN, at);
    try {
      RegressionRow row =
          history.rowOf(record == null ? history.standIn(at.slot()) : record, at, layout);
      closed =
          row.complete && row.layout.size() == layout.size()
              ? row
              : closed.with(row.offset, row.weight);
    } catch (Rejection expected) {
      // A record has passed this test as it was taken, and a stand-in that fails predicts nothing.
    }
    history.remember(record == null ? blank() : record, at, layout);
    NetworkMapper.store(sideStore, site, history);
    return closed;
  }

  private InputHistory historyOf(int site) {
    return histories.computeIfAbsent(
        site, key -> NetworkMapper.loadInputs(sideStore, site, rowBuilder));
  }

  private ParsedRecord blank() {
    return new InputHistory(rowBuilder).standIn(0);
  }

  /** A row with only the intercept. */
  private RegressionRow plain(Position at) {
    return filledWith(1, at);
  }

  private RegressionRow filledWith(double value, Position at) {
    double[] regressors = new double[layout.size()];
    Arrays.fill(regressors, value);
    return new RegressionRow(layout, at, 0, regressors, !Double.isNaN(value), Double.NaN);
  }
}
