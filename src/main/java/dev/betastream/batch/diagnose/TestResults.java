package dev.betastream.batch.diagnose;

import dev.betastream.estimation.monitor.TailProbability;
import dev.betastream.records.TestResult;

/** Puts a test's statistic and p-value into a result with a verdict in words. */
final class TestResults {
  private static final double LEVEL = 0.05;

  private TestResults() {}

  /** A result whose verdict is the first sentence if it is significant, and else the second. */
  static TestResult result(
      String name, double statistic, double pValue, String found, String notFound) {
    if (!Double.isFinite(statistic) || Double.isNaN(pValue)) {
      return impossible(name, "the errors are all zero");
    }
    return new TestResult(
        name,
        statistic,
        null,
        null,
        Math.max(0, Math.min(1, pValue)),
        pValue < LEVEL ? found : notFound);
  }

  static TestResult chiSquared(
      String name, double statistic, long degrees, String found, String notFound) {
    TestResult result =
        result(
            name,
            statistic,
            TailProbability.chiSquared(statistic, (double) degrees),
            found,
            notFound);
    result.setDegreesOfFreedom(degrees);
    return result;
  }

  static boolean isSignificant(TestResult result) {
    return result.getPValue() != null && result.getPValue() < LEVEL;
  }

  static TestResult impossible(String name, String reason) {
    return new TestResult(name, null, null, null, null, "No test is possible: " + reason + ".");
  }
}
