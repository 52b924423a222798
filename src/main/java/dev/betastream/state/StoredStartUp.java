package dev.betastream.state;

import java.util.List;

/** The first rows of a series in its start-up, and how many of them had a prediction. */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record StoredStartUp(int predicted, List<Row> rows) {
  /** One usable row. */
  public record Row(
      long step, double response, double[] regressors, double offset, double weight) {}

  void write(StateWriter out) {
    out.writeLong(predicted);
    out.writeList(
        rows,
        (row, each) -> {
          each.writeLong(row.step());
          each.writeDouble(row.response());
          each.writeVector(row.regressors());
          each.writeShortened(new double[] {row.offset(), row.weight()});
        });
  }

  static StoredStartUp read(StateReader in) {
    return new StoredStartUp(in.readInt(), in.readList(StoredStartUp::readRow));
  }

  private static Row readRow(StateReader in) {
    long step = in.readLong();
    double response = in.readDouble();
    double[] regressors = in.readVector();
    double[] others = in.readShortened();
    return new Row(step, response, regressors, others[0], others[1]);
  }
}
