package dev.betastream.estimation.panel;

import dev.betastream.kalman.Vectors;
import java.util.Arrays;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;

/**
 * Weighted sums of products of vectors, about their mean or about zero. Welford's update, S += d d'
 * w / (w + 1) and mean += d / (w + 1) with d = vector − mean, keeps the digits of a column whose
 * mean is far larger than its spread. Later vectors may be longer.
 */
public final class CrossProducts {
  double weight;
  double[] mean = new double[0];
  DMatrixRMaj products = new DMatrixRMaj(0, 0);

  /** From a matrix whose halves may differ by rounding. */
  static CrossProducts of(DMatrixRMaj products, double weight) {
    CrossProducts sums = new CrossProducts();
    sums.growTo(products.numRows);
    CommonOps_DDRM.add(0.5, products, 0.5, CommonOps_DDRM.transpose(products, null), sums.products);
    sums.weight = weight;
    return sums;
  }

  /** Adds a column that has so far been the same as another. */
  void copyColumn(int old, int added) {
    growTo(added + 1);
    for (int i = 0; i <= added; i++) {
      products.set(added, i, products.get(old, i == added ? old : i));
      products.set(i, added, products.get(added, i));
    }
  }

  public double weight() {
    return weight;
  }

  double[] mean(int width) {
    return Arrays.copyOf(mean, width);
  }

  /** A copy, padded to a width. */
  public DMatrixRMaj products(int width) {
    DMatrixRMaj padded = new DMatrixRMaj(width, width);
    for (int i = 0; i < mean.length; i++) {
      System.arraycopy(products.data, i * mean.length, padded.data, i * width, mean.length);
    }
    return padded;
  }

  public void addCentred(double[] vector) {
    growTo(vector.length);
    double[] deviation = minus(Arrays.copyOf(vector, mean.length), mean);
    addProduct(deviation, weight / (weight + 1));
    Vectors.addMultiple(mean, 1 / ++weight, deviation);
  }

  /** Adds a vector with a weight. A negative one takes it out again, and must leave some weight. */
  void addCentred(double[] vector, double share) {
    growTo(vector.length);
    double[] deviation = minus(Arrays.copyOf(vector, mean.length), mean);
    addProduct(deviation, weight * share / (weight + share));
    weight += share;
    Vectors.addMultiple(mean, share / weight, deviation);
  }

  /** Adds the vectors of other centred sums, with their weights multiplied by a factor. */
  void addAll(CrossProducts other, double factor) {
    if (other.weight * factor > 0) {
      addCentred(other.mean, other.weight * factor);
      CommonOps_DDRM.addEquals(products, factor, other.products(mean.length));
    }
  }

  /** The sums of some of the columns, which must exist. */
  CrossProducts selected(int[] columns) {
    CrossProducts some = new CrossProducts();
    some.weight = weight;
    some.mean = Arrays.stream(columns).mapToDouble(i -> mean[i]).toArray();
    some.products =
        CommonOps_DDRM.extract(products, columns, columns.length, columns, columns.length, null);
    return some;
  }

  /** Least squares of the first column on the others and an intercept. */
  public NormalEquations leastSquares(int width) {
    return new NormalEquations(products(width), NormalEquations.rounding(this, width));
  }

  void addProduct(double[] vector, double factor) {
    growTo(vector.length);
    addProduct(products, vector, factor);
  }

  /** Adds to sums about zero. */
  void addProducts(DMatrixRMaj more) {
    growTo(more.numRows);
    CommonOps_DDRM.addEquals(products, more);
  }

  /** Counts something towards the weight of sums about zero. */
  void addWeight(double more) {
    weight += more;
  }

  void fade(double factor) {
    weight *= factor;
    CommonOps_DDRM.scale(factor, products);
  }

  /** Both halves get the very same bits, since only one is stored. */
  public static void addProduct(DMatrixRMaj matrix, double[] vector, double factor) {
    for (int i = 0; i < vector.length; i++) {
      for (int j = 0; j < vector.length; j++) {
        matrix.data[i * matrix.numCols + j] += factor * (vector[i] * vector[j]);
      }
    }
  }

  /** The second may be shorter, as from before a level was met. */
  public static double[] minus(double[] first, double[] second) {
    double[] difference = new double[first.length];
    Arrays.setAll(difference, i -> first[i] - (i < second.length ? second[i] : 0));
    return difference;
  }

  static double[] plus(double[] first, double factor, double[] second) {
    double[] sum = new double[first.length];
    Arrays.setAll(sum, i -> first[i] + (i < second.length ? factor * second[i] : 0));
    return sum;
  }

  private void growTo(int width) {
    if (width > mean.length) {
      products = products(width);
      mean = mean(width);
    }
  }
}
