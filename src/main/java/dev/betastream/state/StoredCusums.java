package dev.betastream.state;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The cumulative sums that are above zero, and the refit that may go with them. */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record StoredCusums(List<Sum> sums, @Nullable Refit refit) {
  /** One sum, whose start is counted back from the series' position. */
  public record Sum(
      int index,
      float evidence,
      float fromOutliers,
      long stepsAgo,
      long slotsAgo,
      long rows,
      boolean hasOutlier,
      double before,
      double sumXx,
      double sumXy,
      double sumYy) {}

  /** Least squares on the rows since the errors began to grow. */
  public record Refit(double[] before, StoredKalmanFilter filter, int predicted, double squares) {}

  void write(StateWriter out) {
    for (Sum sum : sums) {
      out.writeLong(sum.index());
      out.writeFloat(sum.evidence());
      out.writeFloat(sum.fromOutliers());
      out.writeLong(sum.stepsAgo());
      out.writeLong(sum.slotsAgo());
      out.writeLong(2 * sum.rows() + (sum.hasOutlier() ? 1 : 0));
      out.writeDouble(sum.before());
      out.writeDouble(sum.sumXx());
      out.writeDouble(sum.sumXy());
      out.writeDouble(sum.sumYy());
    }
    out.writeLong(-1);
    out.writeBoolean(refit != null);
    if (refit != null) {
      out.writeVector(refit.before());
      refit.filter().write(out);
      out.writeLong(refit.predicted());
      out.writeDouble(refit.squares());
    }
  }

  static StoredCusums read(StateReader in) {
    List<Sum> sums = readSums(in);
    return new StoredCusums(
        sums,
        in.readBoolean()
            ? new Refit(in.readVector(), StoredKalmanFilter.read(in), in.readInt(), in.readDouble())
            : null);
  }

  static List<Sum> readSums(StateReader in) {
    List<Sum> sums = new ArrayList<>();
    for (int index = in.readInt(); index >= 0; index = in.readInt()) {
      float evidence = in.readFloat();
      float fromOutliers = in.readFloat();
      long stepsAgo = in.readLong();
      long slotsAgo = in.readLong();
      long both = in.readLong();
      sums.add(
          new Sum(
              index,
              evidence,
              fromOutliers,
              stepsAgo,
              slotsAgo,
              both / 2,
              both % 2 == 1,
              in.readDouble(),
              in.readDouble(),
              in.readDouble(),
              in.readDouble()));
    }
    return sums;
  }
}
