package dev.betastream.state;

import org.jspecify.annotations.Nullable;

/**
 * The initial values that a filter has not determined yet.
 *
 * @param effects for each of them, its effect on every state
 * @param triangle the rows of their least-squares problem, each ending in its right-hand side
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record StoredDiffuseStart(
    double[][] effects, long rows, long rowsAtRank, double[] largest, double[][] triangle) {

  static void write(@Nullable StoredDiffuseStart start, StateWriter out) {
    if (start == null) {
      out.writeLong(0);
    } else {
      start.write(out);
    }
  }

  private void write(StateWriter out) {
    out.writeLong(effects.length);
    for (double[] effect : effects) {
      out.writeDoubles(effect);
    }
    out.writeLong(rows);
    if (rows > 0) {
      out.writeLong(rowsAtRank);
      out.writeDoubles(largest);
      for (int i = 0; i < triangle.length; i++) {
        for (int j = i; j <= triangle.length; j++) {
          out.writeDouble(triangle[i][j]);
        }
      }
    }
  }

  static @Nullable StoredDiffuseStart read(StateReader in, int states) {
    int unknowns = Math.min(in.readCount(), states);
    if (unknowns == 0) {
      return null;
    }
    double[][] effects = new double[unknowns][];
    double[][] triangle = new double[unknowns][];
    for (int i = 0; i < unknowns; i++) {
      effects[i] = in.readDoubles(states);
      triangle[i] = new double[unknowns + 1];
    }
    long rows = in.readLong();
    if (rows <= 0) {
      return new StoredDiffuseStart(effects, rows, 0, new double[unknowns], triangle);
    }
    long rowsAtRank = in.readLong();
    double[] largest = in.readDoubles(unknowns);
    for (int i = 0; i < unknowns; i++) {
      for (int j = i; j <= unknowns; j++) {
        triangle[i][j] = in.readDouble();
      }
    }
    return new StoredDiffuseStart(effects, rows, rowsAtRank, largest, triangle);
  }
}
