package dev.betastream.estimation.panel;

import static java.util.Objects.requireNonNull;

import dev.betastream.state.Part;
import dev.betastream.state.Parts;
import dev.betastream.state.StoredErrorComponents;
import dev.betastream.state.StoredSums;
import dev.betastream.state.StoredSur;
import dev.betastream.state.StoredTwoWay;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.ejml.data.DMatrixRMaj;

/** Maps the running sums of each {@link PanelMethod} to a stored part of its own, and back. */
final class PanelMethodMapper {
  private static final Map<Class<?>, Mapping<?, ?>> MAPPINGS =
      Stream.<Mapping<?, ?>>of(
              new Mapping<>(
                  OneWayFixedEffects.class,
                  Part.ONE_WAY,
                  method -> toStored(method.within),
                  (stored, method) -> restore(stored, method.within)),
              new Mapping<>(
                  TwoWayFixedEffects.class,
                  Part.TWO_WAY,
                  method ->
                      new StoredTwoWay(
                          toStored(method.aboutPeriods),
                          toStored(method.together),
                          method.sizes,
                          method.periods,
                          method.squaredPeriods),
                  (stored, method) -> {
                    restore(stored.aboutPeriods(), method.aboutPeriods);
                    restore(stored.together(), method.together);
                    method.sizes = stored.sizes();
                    method.periods = stored.periods();
                    method.squaredPeriods = stored.squaredPeriods();
                  }),
              new Mapping<>(
                  ErrorComponents.class,
                  Part.ERROR_COMPONENTS,
                  method ->
                      new StoredErrorComponents(
                          toStored(method.within),
                          toStored(method.periodMeans),
                          toStored(method.unitMeans)),
                  (stored, method) -> {
                    restore(stored.within(), method.within);
                    restore(stored.periodMeans(), method.periodMeans);
                    restore(stored.unitMeans(), method.unitMeans);
                  }),
              new Mapping<>(
                  SeeminglyUnrelatedRegressions.class,
                  Part.SUR,
                  method -> new StoredSur(toStored(method.stacked), method.names),
                  (stored, method) -> {
                    restore(stored.stacked(), method.stacked);
                    method.names.addAll(stored.units());
                  }))
          .collect(Collectors.toMap(Mapping::type, mapping -> mapping));

  private record Mapping<M, S>(
      Class<M> type, Part<S> part, Function<M, S> saver, BiConsumer<S, M> restorer) {
    Parts save(PanelMethod method) {
      return new Parts().put(part, saver.apply(type.cast(method)));
    }

    void restore(Parts parts, PanelMethod method) {
      restorer.accept(parts.require(part), type.cast(method));
    }
  }

  private PanelMethodMapper() {}

  static Part<?> partOf(PanelMethod method) {
    return mappingOf(method).part();
  }

  static Parts toParts(PanelMethod method) {
    return mappingOf(method).save(method);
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

  private static Mapping<?, ?> mappingOf(PanelMethod method) {
    return requireNonNull(MAPPINGS.get(method.getClass()), "this method is never stored");
  }
}
