package dev.betastream.estimation.forecast;

import dev.betastream.state.Part;
import dev.betastream.state.Parts;
import dev.betastream.state.StoredArrays;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Maps a {@link ForecastCombination} to its stored part and back. */
public final class CombinationMapper {
  private CombinationMapper() {}

  public static void save(@Nullable ForecastCombination combination, Parts parts) {
    if (combination == null) {
      return;
    }
    SmootherBank bank = combination.bank;
    List<double[]> arrays = new ArrayList<>();
    arrays.add(
        new double[] {
          combination.rows,
          combination.meanWeight,
          combination.loss,
          combination.scored,
          combination.meanPrecision
        });
    arrays.add(combination.range.numbers());
    arrays.add(
        combination.regressors.stream()
            .flatMapToDouble(each -> Arrays.stream(each.numbers()))
            .toArray());
    save(bank, arrays);
    parts.put(Part.COMBINATION, arrays);
  }

  /** Fills in a fresh one, which catches up if the series ran without it. */
  public static void restore(Parts parts, @Nullable ForecastCombination combination) {
    Iterator<double[]> arrays = parts.list(Part.COMBINATION).iterator();
    if (combination == null) {
      return;
    }
    if (!arrays.hasNext()) {
      combination.catchUp();
      return;
    }
    double[] own = arrays.next();
    combination.rows = own[0];
    combination.meanWeight = own[1];
    combination.loss = own[2];
    combination.scored = own[3];
    combination.meanPrecision = own[4];
    combination.range.restore(arrays.next());
    double[] edges = arrays.next();
    for (int i = 0; i < edges.length; i += 2) {
      SeenRange range = new SeenRange();
      range.restore(Arrays.copyOfRange(edges, i, i + 2));
      combination.regressors.add(range);
    }
    restore(arrays, combination.bank);
  }

  /** Goes on from the same series under another formula. */
  public static void carry(
      @Nullable ForecastCombination earlier, @Nullable ForecastCombination later) {
    Parts parts = new Parts();
    save(earlier, parts);
    restore(parts, later);
    if (later != null) {
      later.regressors.clear();
    }
  }

  private static void save(SmootherBank bank, List<double[]> arrays) {
    arrays.add(
        new double[] {
          bank.rows, bank.sinceMeanTime, bank.meanValue, bank.timeSquares, bank.products
        });
    arrays.addAll(List.of(bank.line, bank.losses));
    for (SmootherBank.Span span : bank.spans) {
      arrays.addAll(
          List.of(
              new double[] {span.olderAge, span.newerAge, span.rows},
              span.older,
              span.newer,
              span.losses));
    }
  }

  /** A span that a longer horizon has brought starts from the present line. */
  private static void restore(Iterator<double[]> arrays, SmootherBank bank) {
    double[] own = arrays.next();
    bank.rows = own[0];
    bank.sinceMeanTime = own[1];
    bank.meanValue = own[2];
    bank.timeSquares = own[3];
    bank.products = own[4];
    StoredArrays.copy(arrays.next(), bank.line);
    StoredArrays.copy(arrays.next(), bank.losses);
    for (SmootherBank.Span span : bank.spans) {
      boolean isStored = arrays.hasNext();
      double[] counts = isStored ? arrays.next() : new double[3];
      span.olderAge = counts[0];
      span.newerAge = counts[1];
      span.rows = counts[2];
      StoredArrays.copy(isStored ? arrays.next() : bank.line, span.older);
      StoredArrays.copy(isStored ? arrays.next() : bank.line, span.newer);
      StoredArrays.copy(isStored ? arrays.next() : span.losses, span.losses);
    }
  }
}
