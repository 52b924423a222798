package dev.betastream.state;

import java.util.List;

/** The first rows of a series in its start-up, and how many of them had a prediction. */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record StoredStartUp(int predicted, List<Row> rows) {
  /** One usable row. */
  public record Row(long step, double response, double[] regressors) {}

  void write(StateWriter out) {
    out.writeLong(predicted);
    out.writeList(
        rows,
        (row, each) -> {
          each.writeLong(row.step());
          each.writeDouble(row.response());
          each.writeVector(row.regressors());
        });
  }

  static StoredStartUp read(StateReader in) {
    return new StoredStartUp(
        in.readInt(),
        in.readList(each -> new Row(each.readLong(), each.readDouble(), each.readVector())));
  }
}
