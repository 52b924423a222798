package dev.betastream.benchmark;

/** What bin/benchmark runs. */
public final class Benchmarks {
  private Benchmarks() {}

  public static void main(String[] args) throws Exception {
    Scaling.print();
  }
}
