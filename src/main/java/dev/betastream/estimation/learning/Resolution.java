package dev.betastream.estimation.learning;

import java.util.Arrays;

/**
 * The least step of a response that often repeats itself exactly, as a count, a flag or a coarse
 * gauge does. Such a response says nothing of the noise while it rests, so the step stands in.
 */
final class Resolution {
  double lastResponse = Double.NaN;

  /** The rows since the response last repeated itself, up to the noise's memory. */
  int sinceTie = NoiseVariance.MEMORY;

  /** The errors of the last rows that ended a tie, the latest first; zero where there is none. */
  final double[] departures = new double[3];

  /**
   * The departures' lower median, so that one wild value does not count; zero unless there has
   * lately been a tie.
   */
  double step() {
    if (sinceTie > StartUpBuffer.LENGTH) {
      return 0;
    }
    double least = Math.min(departures[0], departures[1]);
    double most = Math.max(departures[0], departures[1]);
    return least == 0 ? most : Math.max(least, Math.min(most, departures[2]));
  }

  boolean hasJustTied() {
    return sinceTie < 2 * RobustWeight.LONGEST_RUN;
  }

  /** The variance of rounding to the step (Sheppard 1898). */
  double variance() {
    return step() * step() / 12;
  }

  /** Takes in a row, given the standard deviation that the noise had before it. */
  void take(double response, double error, double spread) {
    if (response == lastResponse) {
      // A series that comes to rest is taken to leave again by its old noise.
      if (sinceTie == NoiseVariance.MEMORY && spread > 0) {
        Arrays.fill(departures, spread);
      }
      sinceTie = 0;
    } else if (sinceTie < NoiseVariance.MEMORY) {
      if (sinceTie == 0) {
        System.arraycopy(departures, 0, departures, 1, departures.length - 1);
        departures[0] = Math.abs(error);
      }
      if (++sinceTie == NoiseVariance.MEMORY) {
        Arrays.fill(departures, 0);
      }
    }
    lastResponse = response;
  }
}
