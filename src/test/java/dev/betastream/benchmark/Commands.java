package dev.betastream.benchmark;

import dev.betastream.cli.Main;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.stream.Stream;

/** Whole commands, each in a process of its own and timed by the wall clock. */
final class Commands {
  private static final String SMALL_HEAP = "64m";

  private Commands() {}

  static ProcessBuilder process(String heap, Object... args) {
    return java(heap, Main.class, args);
  }

  static ProcessBuilder java(String heap, Class<?> main, Object... args) {
    Stream<String> launcher =
        Stream.of(
            Path.of(System.getProperty("java.home"), "bin", "java").toString(),
            "-XX:+UseParallelGC",
            "-Xmx" + heap,
            "-cp",
            System.getProperty("java.class.path"),
            main.getName());
    return new ProcessBuilder(
        Stream.concat(launcher, Stream.of(args).map(Object::toString)).toList());
  }

  static void finish(Process process) throws InterruptedException {
    if (process.waitFor() != 0) {
      throw new IllegalStateException("a process ended with status " + process.exitValue());
    }
  }

  /** The default model on some rows of CSV, and on ten times as many in the same heap. */
  static void replay(Path folder, int rows) throws IOException, InterruptedException {
    double few = seconds("replay", SMALL_HEAP, folder, Throughput.FEW, rows / 10);
    double many = seconds("replay", SMALL_HEAP, folder, Throughput.FEW, rows);
    Figures.print(
        "replay of %,d rows in a heap of %s".formatted(rows, SMALL_HEAP), rows / many, "rows/s");
    Figures.print("Its time over that for a tenth of the rows", many / few, "");
  }

  /** One series with its variances to be found, on some rows and on ten times as many. */
  static void fit(Path folder, int rows) throws IOException, InterruptedException {
    double few = seconds("fit", "1g", folder, 1, rows / 10);
    double many = seconds("fit", "1g", folder, 1, rows);
    Figures.print("fit of %,d rows".formatted(rows), many, "s");
    Figures.print("Its time over that for a tenth of the rows", many / few, "");
  }

  /** From the start of {@code run} until a consumer has the first committed estimate. */
  static void launch(Rig rig) throws Exception {
    Path model =
        Workload.modelFile(rig.folder, "launch", rig.fill("first", 1, 1), Workload.DEFAULT);
    rig.fill("launch.estimates", 1, 0);
    try (var consumer = rig.consumer("launch.estimates")) {
      long began = System.nanoTime();
      Process service =
          process(
                  "512m",
                  "run",
                  model,
                  "--bootstrap-servers",
                  rig.address,
                  "--data-dir",
                  rig.folder,
                  "--http-port",
                  0)
              .redirectError(ProcessBuilder.Redirect.DISCARD)
              .start();
      try {
        consumer.poll(Duration.ofMinutes(1)).iterator().next();
        Figures.print("From launch to the first estimate", (System.nanoTime() - began) / 1e9, "s");
      } finally {
        service.destroy();
        service.waitFor();
      }
    }
  }

  private static double seconds(String command, String heap, Path folder, int series, int rows)
      throws IOException, InterruptedException {
    Path data = folder.resolve("sales.csv");
    new Workload(series).writeCsv(data, rows);
    Path model = Workload.modelFile(folder, command, "none", Workload.DEFAULT);
    long began = System.nanoTime();
    finish(
        process(heap, command, model, data, "--format", "json")
            .redirectOutput(ProcessBuilder.Redirect.DISCARD)
            .redirectError(ProcessBuilder.Redirect.DISCARD)
            .start());
    return (System.nanoTime() - began) / 1e9;
  }
}
