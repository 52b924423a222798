package dev.betastream.cli;

import dev.betastream.batch.NetworkSample;
import dev.betastream.batch.RowCollector;
import dev.betastream.batch.Sample;
import dev.betastream.engine.InMemorySeries;
import dev.betastream.io.datafile.FileFeed;
import dev.betastream.model.Model;
import dev.betastream.model.Structure;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.function.Function;
import me.tongfei.progressbar.ConsoleProgressBarConsumer;
import me.tongfei.progressbar.ProgressBar;
import me.tongfei.progressbar.ProgressBarBuilder;
import me.tongfei.progressbar.ProgressBarStyle;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

/** What the commands that work on a whole file share: its series, taken in parallel. */
final class WholeFileOptions {
  @Mixin final ModelArgument modelFile = new ModelArgument();

  @Parameters(index = "1", paramLabel = "FILE", description = OrderOption.FILE_HELP)
  Path file = Path.of("");

  @Mixin final FormatOption format = new FormatOption();
  @Mixin final OrderOption order = new OrderOption();

  /** Runs the file through some lanes, and returns them. */
  InMemorySeries read(Console console, Model model, InMemorySeries allSeries) {
    console.report(FileFeed.run(model, order.open(console, model, file), allSeries, result -> {}));
    return allSeries;
  }

  List<Sample> regressions(Console console, Model model) {
    return RowCollector.samples(read(console, model, RowCollector.allSeries(model)));
  }

  List<NetworkSample> networks(Console console, Model model, Structure.Network network) {
    return read(console, model, NetworkSample.allSeries(model, network))
        .estimators(NetworkSample.class);
  }

  /** Does some work on each series, on all cores, and gives the outcomes in order. */
  static <S, T> List<T> inParallel(
      Console console, String activity, List<S> all, Function<S, T> work) {
    ExecutorService threads =
        Executors.newFixedThreadPool(Runtime.getRuntime().availableProcessors());
    try (ProgressBar progress = progress(console, activity, all.size())) {
      List<Future<T>> pending =
          all.stream().map(sample -> threads.submit(() -> work.apply(sample))).toList();
      List<T> outcomes = new ArrayList<>();
      for (Future<T> outcome : pending) {
        outcomes.add(outcome.get());
        if (progress != null) {
          progress.step();
        }
      }
      return outcomes;
    } catch (ExecutionException e) {
      throw e.getCause() instanceof RuntimeException cause
          ? cause
          : new IllegalStateException(e.getCause());
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new IllegalStateException("interrupted", e);
    } finally {
      threads.shutdownNow();
    }
  }

  private static @Nullable ProgressBar progress(Console console, String activity, int series) {
    if (!console.isTerminal()) {
      return null;
    }
    return new ProgressBarBuilder()
        .setTaskName(activity)
        .setInitialMax(series)
        .setUnit(" series", 1)
        .setStyle(ProgressBarStyle.ASCII)
        .setUpdateIntervalMillis(200)
        .setConsumer(new ConsoleProgressBarConsumer(console.err(), 78))
        .clearDisplayOnFinish()
        .build();
  }
}
