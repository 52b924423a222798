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
    return new Rows(matrix, size);
  }

  /** A square matrix as a record's list of lists. */
  public static final class Rows extends AbstractList<List<@Nullable Double>> {
    private final double[] matrix;
    private final int size;

    private Rows(double[] matrix, int size) {
      this.matrix = matrix;
      this.size = size;
    }

    /** The numbers themselves, finite or not, row after row. Nobody may change them. */
    public double[] numbers() {
      return matrix;
    }

    @Override
    public List<@Nullable Double> get(int row) {
      return new NullableDoubleList(matrix, Objects.checkIndex(row, size) * size, size);
    }

    @Override
    public int size() {
      return size;
    }
  }

  @Override
  public @Nullable Double get(int index) {
    return ResultRecords.known(values[from + Objects.checkIndex(index, size)]);
  }

  @Override
  public int size() {
    return size;
  }
}
