package dev.betastream.state;

import java.lang.reflect.Array;

/** Copies stored numbers into a model's arrays, whose sizes they must have. */
public final class StoredArrays {
  private StoredArrays() {}

  /** Both must be arrays of the same type. */
  public static <A> void copy(A stored, A into) {
    int length = Array.getLength(into);
    if (Array.getLength(stored) != length) {
      throw new IllegalArgumentException("an array does not have the model's size");
    }
    System.arraycopy(stored, 0, into, 0, length);
  }
}
