package dev.betastream.state;

import java.util.Arrays;

/**
 * A site's recent past, latest first, and its share of what is learnt across sites.
 *
 * @param filled its values, with a prediction where one was missing
 * @param direction its entries in the power iteration's vector
 * @param products its row of the errors' products
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record StoredSite(
    double[] filled, long[] absences, float[] errors, float[] direction, float[] products) {

  void write(StateWriter out) {
    out.writeLong(filled.length);
    out.writeLong(errors.length);
    out.writeDoubles(filled);
    for (long absence : absences) {
      out.writeLong(absence);
    }
    out.writeFloats(errors);
    out.writeFloats(direction);
    out.writeLong(products.length);
    out.writeFloats(products);
  }

  static StoredSite read(StateReader in) {
    return read(in, in.readCount(), in.readCount());
  }

  static StoredSite read(StateReader in, int timeLags, int errors) {
    double[] filled = in.readDoubles(timeLags);
    long[] absences = new long[timeLags];
    Arrays.setAll(absences, lag -> in.readLong());
    return new StoredSite(
        filled,
        absences,
        in.readFloats(errors),
        in.readFloats(timeLags),
        in.readFloats(in.readCount()));
  }
}
