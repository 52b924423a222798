package dev.betastream.kinds;

import dev.betastream.engine.InMemorySeries;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import org.apache.avro.specific.SpecificRecord;

/** The data file of a command that takes it whole, and the cores to work on it with. */
public interface WholeFile {
  /** Runs every row through some series, and gives their results to the sink. */
  void feed(InMemorySeries allSeries, Consumer<SpecificRecord> sink);

  /** Does some work on each item, and gives the outcomes in order. */
  <S, T> List<T> inParallel(String activity, List<S> items, Function<S, T> work);

  /** Runs every row through series that only collect them, and returns those. */
  default InMemorySeries collect(InMemorySeries collectors) {
    feed(collectors, result -> {});
    return collectors;
  }
}
