package dev.betastream.estimation.panel;

import static java.util.Objects.requireNonNull;

import dev.betastream.state.Part;
import dev.betastream.state.Parts;
import dev.betastream.state.StoredErrorComponents;
import dev.betastream.state.StoredPattern;
import dev.betastream.state.StoredSums;
import dev.betastream.state.StoredSur;
import dev.betastream.state.StoredTwoWay;
import dev.betastream.state.StoredUnbalanced;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.ejml.data.DMatrixRMaj;

/** Maps the running sums of each {@link PanelMethod} to a stored part of its own, and back. */
final class PanelMethodMapper {
  private static final Map<Class<?>, Mapping<?>> MAPPINGS =
      Stream.<Mapping<?>>of(
              new Mapping<>(
                  OneWayFixedEffects.class,
                  Part.ONE_WAY,
                  (method, parts) -> parts.put(Part.ONE_WAY, toStored(method.within)),
                  (parts, method) -> restore(parts.require(Part.ONE_WAY), method.within)),
              new Mapping<>(
                  TwoWayFixedEffects.class,
                  Part.TWO_WAY,
                  PanelMethodMapper::saveTwoWay,
                  PanelMethodMapper::restoreTwoWay),
              new Mapping<>(
                  ErrorComponents.class,
                  Part.ERROR_COMPONENTS,
                  PanelMethodMapper::saveRandom,
                  PanelMethodMapper::restoreRandom),
              new Mapping<>(
                  SeeminglyUnrelatedRegressions.class,
                  Part.SUR,
                  PanelMethodMapper::saveSur,
                  PanelMethodMapper::restoreSur))
          .collect(Collectors.toMap(Mapping::type, mapping -> mapping));

  /** The part is the one that stored format 1 held. */
  private record Mapping<M>(
      Class<M> type, Part<?> part, BiConsumer<M, Parts> saver, BiConsumer<Parts, M> restorer) {
    Parts save(PanelMethod method) {
      Parts parts = new Parts();
      saver.accept(type.cast(method), parts);
      return parts;
    }

    void restore(Parts parts, PanelMethod method) {
      restorer.accept(parts, type.cast(method));
    }
  }

  private PanelMethodMapper() {}

  static Part<?> partOf(PanelMethod method) {
    return mappingOf(method).part();
  }

  static Parts toParts(PanelMethod method) {
    return mappingOf(method).save(method);
  }

  private static void saveTwoWay(TwoWayFixedEffects method, Parts parts) {
    parts.put(
        Part.TWO_WAY,
        new StoredTwoWay(
            toStored(method.aboutPeriods),
            toStored(method.together),
            method.sizes,
            method.periods,
            method.squaredPeriods));
  }

  private static void restoreTwoWay(Parts parts, TwoWayFixedEffects method) {
    StoredTwoWay stored = parts.require(Part.TWO_WAY);
    restore(stored.aboutPeriods(), method.aboutPeriods);
    restore(stored.together(), method.together);
    method.sizes = stored.sizes();
    method.periods = stored.periods();
    method.squaredPeriods = stored.squaredPeriods();
  }

  private static void saveRandom(ErrorComponents method, Parts parts) {
    UnbalancedErrorComponents unbalanced = method.unbalanced;
    if (unbalanced == null) {
      parts.put(
          Part.ERROR_COMPONENTS,
          new StoredErrorComponents(
              toStored(method.within), toStored(method.periodMeans), toStored(method.unitMeans)));
      return;
    }
    List<StoredUnbalanced.Group> groups = new ArrayList<>();
    unbalanced.byWeight.groups.forEach(
        (key, group) ->
            groups.add(
                new StoredUnbalanced.Group(
                    key, group.greatestKey, group.units, toStored(group.means))));
    parts.put(
        Part.UNBALANCED,
        new StoredUnbalanced(
            toStored(unbalanced.within), unbalanced.origin, unbalanced.byWeight.logScale, groups));
  }

  private static void restoreRandom(Parts parts, ErrorComponents method) {
    StoredUnbalanced stored = parts.get(Part.UNBALANCED);
    if (stored == null) {
      StoredErrorComponents balanced = parts.require(Part.ERROR_COMPONENTS);
      restore(balanced.within(), method.within);
      restore(balanced.periodMeans(), method.periodMeans);
      restore(balanced.unitMeans(), method.unitMeans);
      return;
    }
    UnbalancedErrorComponents unbalanced = new UnbalancedErrorComponents();
    restore(stored.within(), unbalanced.within);
    unbalanced.origin = stored.origin();
    unbalanced.byWeight.logScale = stored.logScale();
    for (StoredUnbalanced.Group each : stored.groups()) {
      UnitsByWeight.Group group = new UnitsByWeight.Group();
      group.greatestKey = each.greatestKey();
      group.units = each.units();
      restore(each.means(), group.means);
      unbalanced.byWeight.groups.put(each.leastKey(), group);
    }
    method.unbalanced = unbalanced;
  }

  private static void saveSur(SeeminglyUnrelatedRegressions method, Parts parts) {
    List<StoredPattern> patterns = new ArrayList<>();
    method.patterns.sums.forEach(
        (units, sums) -> patterns.add(new StoredPattern(units, toStored(sums))));
    parts
        .put(Part.SUR, new StoredSur(toStored(new CrossProducts()), method.names))
        .put(Part.SUR_PATTERNS, patterns);
  }

  private static void restoreSur(Parts parts, SeeminglyUnrelatedRegressions method) {
    StoredSur stored = parts.require(Part.SUR);
    method.names.addAll(stored.units());
    // Format 1 had one pattern, of all units.
    List<StoredPattern> patterns =
        stored.stacked().weight() > 0
            ? List.of(
                new StoredPattern(
                    IntStream.range(0, stored.units().size()).boxed().toList(), stored.stacked()))
            : parts.list(Part.SUR_PATTERNS);
    patterns.forEach(
        each ->
            restore(
                each.sums(),
                method.patterns.sums.computeIfAbsent(each.units(), key -> new CrossProducts())));
  }

  /** Fills in a fresh method, and returns it. */
  static PanelMethod restore(Parts parts, PanelMethod fresh) {
    mappingOf(fresh).restore(parts, fresh);
    return fresh;
  }

  static void restore(StoredSums stored, CrossProducts sums) {
    int size = stored.mean().length;
    sums.weight = stored.weight();
    sums.mean = stored.mean();
    sums.products = new DMatrixRMaj(size, size);
    for (int i = 0, entry = 0; i < size; i++) {
      for (int j = 0; j <= i; j++, entry++) {
        sums.products.set(i, j, stored.lower()[entry]);
        sums.products.set(j, i, stored.lower()[entry]);
      }
    }
  }

  static StoredSums toStored(CrossProducts sums) {
    int size = sums.mean.length;
    double[] lower = new double[size * (size + 1) / 2];
    for (int i = 0; i < size; i++) {
      System.arraycopy(sums.products.data, i * size, lower, i * (i + 1) / 2, i + 1);
    }
    return new StoredSums(sums.weight, sums.mean, lower);
  }

  private static Mapping<?> mappingOf(PanelMethod method) {
    return requireNonNull(MAPPINGS.get(method.getClass()), "this method is never stored");
  }
}
