package dev.betastream.estimation.results;

import java.util.AbstractList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.RandomAccess;
import java.util.function.IntToDoubleFunction;
import org.jspecify.annotations.Nullable;

/**
 * Numbers as a record's list, with null for those that are not finite. It boxes one only when
 * asked, since most are written out and never looked at. Unmodifiable.
 */
public final class NullableDoubleList extends AbstractList<@Nullable Double>
    implements RandomAccess {
  private final double[] values;
  private final int from;
  private final int size;

  private NullableDoubleList(double[] values, int from, int size) {
    this.values = values;
    this.from = from;
    this.size = size;
  }

  public static NullableDoubleList of(int count, IntToDoubleFunction value) {
    double[] values = new double[count];
    Arrays.setAll(values, value);
    return new NullableDoubleList(values, 0, count);
  }

  /** The rows of a square matrix, whose array it takes over. */
  public static List<List<@Nullable Double>> rowsOf(double[] matrix, int size) {
    return new AbstractList<>() {
      @Override
      public List<@Nullable Double> get(int row) {
        return new NullableDoubleList(matrix, Objects.checkIndex(row, size) * size, size);
      }

      @Override
      public int size() {
        return size;
      }
    };
  }

  /** The number itself, finite or not. */
  public double number(int index) {
    return values[from + Objects.checkIndex(index, size)];
  }

  @Override
  public @Nullable Double get(int index) {
    return ResultRecords.known(number(index));
  }

  @Override
  public int size() {
    return size;
  }
}
