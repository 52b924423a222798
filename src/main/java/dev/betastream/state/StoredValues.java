package dev.betastream.state;

import org.jspecify.annotations.Nullable;

/** A value for each numeric field (NaN for none) and each factor (null for none). */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record StoredValues(double[] numbers, @Nullable String[] labels) {

  void write(StateWriter out) {
    out.writeVector(numbers);
    out.writeLong(labels.length);
    for (String label : labels) {
      out.writeString(label);
    }
  }

  static StoredValues read(StateReader in) {
    return new StoredValues(in.readVector(), readLabels(in, in.readCount()));
  }

  static @Nullable String[] readLabels(StateReader in, int count) {
    @Nullable String[] labels = new String[count];
    for (int i = 0; i < count; i++) {
      labels[i] = in.readNullableString();
    }
    return labels;
  }
}
