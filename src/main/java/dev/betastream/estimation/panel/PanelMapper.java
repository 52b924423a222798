package dev.betastream.estimation.panel;

import static java.util.Objects.requireNonNull;

import dev.betastream.estimation.SideStore;
import dev.betastream.estimation.design.InputMapper;
import dev.betastream.estimation.design.RowBuilder;
import dev.betastream.estimation.regression.RegressionMapper;
import dev.betastream.model.text.Names;
import dev.betastream.state.Part;
import dev.betastream.state.Parts;
import dev.betastream.state.SideKeys;
import dev.betastream.state.StoredChowTest;
import dev.betastream.state.StoredFirstPeriod;
import dev.betastream.state.StoredPanelTotals;
import dev.betastream.state.StoredUnit;
import dev.betastream.state.StoredUnitWatch;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Maps one panel's totals and units to their stored parts and back. All are side values. */
final class PanelMapper {
  private final PanelFactory factory;
  private final String series;
  private final RowBuilder rowBuilder;
  private final SideStore sideStore;

  PanelMapper(PanelFactory factory, String series, SideStore sideStore) {
    this.factory = factory;
    this.series = series;
    rowBuilder = factory.rowBuilder;
    this.sideStore = sideStore;
  }

  /** The stored totals, if any, with the method's sums read into a fresh one. */
  PanelTotals loadTotals(PanelMethod fresh) {
    PanelMethod method =
        sideStore.get(SideKeys.PANEL_METHOD, parts -> PanelMethodMapper.restore(parts, fresh));
    return method == null
        ? new PanelTotals(fresh, rowBuilder)
        : requireNonNull(
            sideStore.get(SideKeys.PANEL_TOTALS, parts -> restoreTotals(method, parts)));
  }

  /**
   * A unit that has not been stored starts afresh. One that format 1 spelt otherwise keeps that
   * name.
   */
  UnitState loadUnit(String name) {
    UnitState stored = storedUnit(name);
    return stored != null
        ? stored
        : Names.former(name).stream()
            .map(this::storedUnit)
            .filter(Objects::nonNull)
            .findFirst()
            .orElseGet(() -> new UnitState(name, factory.designOf(name)));
  }

  private @Nullable UnitState storedUnit(String name) {
    return sideStore.get(SideKeys.unit(name), parts -> restoreUnit(name, parts));
  }

  String loadName(int index) {
    return requireNonNull(
        sideStore.get(SideKeys.unitName(index), parts -> parts.require(Part.UNIT_NAME)));
  }

  void store(PanelTotals totals) {
    sideStore.put(SideKeys.PANEL_TOTALS, totals, PanelMapper::toParts);
    sideStore.put(SideKeys.PANEL_METHOD, totals.method, PanelMethodMapper::toParts);
  }

  void store(UnitState unit) {
    sideStore.put(SideKeys.unit(unit.name), unit, PanelMapper::toParts);
  }

  /** Lets the units be gone through by their index. */
  void storeName(UnitState unit) {
    sideStore.put(
        SideKeys.unitName(unit.index), unit.name, name -> new Parts().put(Part.UNIT_NAME, name));
  }

  private static Parts toParts(PanelTotals totals) {
    Parts parts = new Parts();
    InputMapper.saveLayout(totals.layout, parts);
    if (totals.first != null) {
      parts.put(
          Part.FIRST_PERIOD,
          new StoredFirstPeriod(totals.first.step(), totals.first.size(), totals.first.mean()));
    }
    return parts
        .put(
            Part.PANEL_TOTALS,
            new StoredPanelTotals(
                totals.units,
                totals.observations,
                totals.lastStep,
                totals.noiseInChanges,
                PanelMethodMapper.toStored(totals.all),
                PanelMethodMapper.toStored(totals.changes)))
        .put(
            Part.CHOW_TEST,
            new StoredChowTest(
                PanelMethodMapper.toStored(totals.chowTest.past),
                totals.chowTest.episode.isOpen()));
  }

  private static Parts toParts(UnitState unit) {
    Parts parts = new Parts();
    InputMapper.save(unit.history, parts);
    if (unit.design.isOwn() || unit.watch != null) {
      InputMapper.saveLayout(unit.history.layout(), parts);
    }
    if (unit.watch != null) {
      RegressionMapper.save(unit.watch, unit.history.layout(), parts);
    }
    parts.put(
        Part.UNIT_WATCH, new StoredUnitWatch(unit.weightKey, unit.residuals, unit.watchedAmong));
    return parts.put(
        Part.UNIT,
        new StoredUnit(
            unit.index,
            unit.lastStep,
            unit.cohort,
            unit.weight,
            unit.squaredWeight,
            unit.origin,
            unit.last,
            unit.total));
  }

  private PanelTotals restoreTotals(PanelMethod method, Parts parts) {
    PanelTotals totals = new PanelTotals(method, rowBuilder);
    totals.layout = InputMapper.restoreLayout(parts, rowBuilder);
    StoredPanelTotals stored = parts.require(Part.PANEL_TOTALS);
    totals.units = stored.units();
    totals.observations = stored.observations();
    totals.lastStep = stored.lastStep();
    totals.noiseInChanges = stored.noiseInChanges();
    PanelMethodMapper.restore(stored.all(), totals.all);
    PanelMethodMapper.restore(stored.changes(), totals.changes);
    StoredFirstPeriod first = parts.get(Part.FIRST_PERIOD);
    totals.first =
        first == null
            ? null
            : new PanelMethod.FirstPeriod(first.step(), first.size(), first.mean());
    StoredChowTest test = parts.require(Part.CHOW_TEST);
    PanelMethodMapper.restore(test.past(), totals.chowTest.past);
    totals.chowTest.episode.restore(test.inEpisode());
    return totals;
  }

  private UnitState restoreUnit(String name, Parts parts) {
    UnitState unit = new UnitState(name, factory.designOf(name));
    InputMapper.restore(parts, unit.history);
    StoredUnit stored = parts.require(Part.UNIT);
    unit.index = stored.index();
    unit.lastStep = stored.lastStep();
    unit.cohort = stored.cohort();
    unit.weight = stored.weight();
    unit.squaredWeight = stored.squaredWeight();
    unit.origin = stored.origin();
    unit.last = stored.last();
    unit.total = stored.total();
    StoredUnitWatch watch = parts.get(Part.UNIT_WATCH);
    // Format 1 had none.
    if (watch != null) {
      unit.weightKey = watch.weightKey();
      unit.residuals = watch.residuals();
      unit.watchedAmong = watch.among();
    }
    if (parts.get(Part.FILTER) != null && factory.watchesUnits()) {
      unit.watch = factory.watchOf(series, unit);
      RegressionMapper.restore(parts, unit.history.layout(), unit.watch);
    }
    return unit;
  }
}
