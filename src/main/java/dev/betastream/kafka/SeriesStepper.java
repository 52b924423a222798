package dev.betastream.kafka;

import static java.util.Objects.requireNonNull;

import dev.betastream.engine.ResultSink;
import dev.betastream.io.wire.KeySpelling;
import dev.betastream.io.wire.RecordDecoder;
import dev.betastream.model.Model;
import dev.betastream.model.ParsedRecord;
import dev.betastream.model.limits.Rejection;
import dev.betastream.model.text.Names;
import dev.betastream.model.text.UserText;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Takes one task's records through their series. Those that come between two calls of {@link
 * #settle} are run series by series, so that a state is brought into the processor's cache and
 * stored once for all of them.
 */
final class SeriesStepper implements Intake.Taker {
  /**
   * One run in this many is timed, since timing costs as much as the filter does. It is prime so
   * that series which take turns are all sampled.
   */
  private static final int TIMED_EVERY = 17;

  private final SeriesProcessor.Setup setup;
  private final Model model;
  private final ArrivalReader reader;
  private final SeriesStore store;
  private final ResultForwarder.Outlet outlet;
  private final Listener listener;
  private final Map<String, Run> runs = new LinkedHashMap<>();
  private long runCount;

  /** What the task keeps up beside the series' states. */
  interface Listener {
    /** A record of the series has been taken, which arrived at this time and was no plan. */
    void heard(String series, long at);

    void save(LoadedSeries series);

    /** Some stored series has a new name. */
    void renamed();
  }

  /** One series' records that have been taken and not yet run. */
  private static final class Run {
    final LoadedSeries series;
    final List<Arrival> arrivals = new ArrayList<>();

    /** Whether each was the next of its series, and if so the latest that was no plan. */
    boolean isUnbroken = true;

    @Nullable ParsedRecord latest;

    Run(LoadedSeries series) {
      this.series = series;
    }

    /** Adds a record if it is due or is the series' next, and says whether it did. */
    boolean take(Arrival arrival, boolean isDue) {
      ParsedRecord reading = requireNonNull(arrival.reading);
      boolean isNext = isUnbroken && series.isNext(arrival.routed, reading, latest);
      if (!isDue && !isNext) {
        return false;
      }
      arrivals.add(arrival);
      isUnbroken = isNext;
      latest =
          reading.planned() || (latest != null && latest.time() > reading.time())
              ? latest
              : reading;
      return true;
    }
  }

  SeriesStepper(
      SeriesProcessor.Setup setup,
      RecordDecoder decoder,
      SeriesStore store,
      ResultForwarder.Outlet outlet,
      Listener listener) {
    this.setup = setup;
    this.store = store;
    this.outlet = outlet;
    this.listener = listener;
    model = setup.model();
    reader = new ArrivalReader(model, decoder, setup.warnings());
  }

  @Override
  public void read(Arrival arrival) {
    reader.read(arrival);
  }

  @Override
  public boolean take(Arrival arrival, boolean isDue) {
    if (!isDue && !arrival.routed.isKeyedBySeries()) {
      return false;
    }
    Run run = runs.get(arrival.series);
    if (run != null) {
      if (arrival.fault == null && arrival.mayBegin && run.take(arrival, isDue)) {
        return true;
      }
      // What becomes of this record depends on what became of those before it.
      runs.remove(arrival.series);
      finish(run);
    }
    if (!arrival.mayBegin && arrival.series != null && !store.has(arrival.series)) {
      if (isDue) {
        setup.meters().countPassedOver();
      }
      return isDue;
    }
    try {
      if (arrival.fault != null) {
        throw arrival.fault;
      }
      return begin(arrival, isDue);
    } catch (Rejection cause) {
      outlet
          .of(arrival.series, arrival.routedAt)
          .reject(model, arrival.series, cause, arrival.routed.origin());
      return true;
    }
  }

  @Override
  public void settle() {
    if (!runs.isEmpty()) {
      runs.values().forEach(this::finish);
      runs.clear();
    }
  }

  /** Begins a run with a record, unless that must wait. */
  private boolean begin(Arrival arrival, boolean isDue) throws Rejection {
    Run run = new Run(load(requireNonNull(arrival.series), arrival));
    if (!run.take(arrival, isDue)) {
      store.unload(run.series);
      return false;
    }
    if (store.isLive(run.series)) {
      runs.put(run.series.ordered.name(), run);
    } else {
      // There may be no room in the heap for many such.
      finish(run);
    }
    return true;
  }

  private void finish(Run run) {
    boolean timed = runCount++ % TIMED_EVERY == 0;
    long began = timed ? System.nanoTime() : 0;
    LoadedSeries series = run.series;
    if (store.isEarlier(series)) {
      // What waits lacks the new formula's fields.
      series.ordered.release(outlet.of(series.ordered.name(), run.arrivals.get(0).routedAt));
      series = store.carriedOver(series);
      listener.save(series);
      series.isInUse = true;
    }
    boolean hasChanged = false;
    for (int i = 0; i < run.arrivals.size(); i++) {
      hasChanged |= step(series, run.arrivals.get(i));
    }
    if (hasChanged) {
      listener.save(series);
    }
    if (timed) {
      setup.meters().timeStep((System.nanoTime() - began) / run.arrivals.size());
    }
  }

  /** Says whether the record was taken. A rejection comes before it has changed anything. */
  private boolean step(LoadedSeries series, Arrival arrival) {
    ResultSink out = outlet.of(arrival.series, arrival.routedAt);
    ParsedRecord reading = requireNonNull(arrival.reading);
    if (series.partition < 0) {
      setup.warnings().noticeSeries(series.ordered.name());
    } else if (series.partition != arrival.routed.source().partition()) {
      setup.meters().countScattered();
    }
    try {
      series.ordered.take(reading, arrival.routed.origin(), out);
    } catch (Rejection cause) {
      out.reject(model, arrival.series, cause, arrival.routed.origin());
      return false;
    }
    if (!reading.planned()) {
      if (series.isSilent) {
        series.isSilent = false;
        series.ordered.tellSilenceEnded(arrival.routedAt, arrival.routedAt - series.heardAt, out);
      }
      series.heardAt = arrival.routedAt;
      listener.heard(series.ordered.name(), arrival.routedAt);
    }
    series.note(arrival.routed, arrival.routedAt);
    return true;
  }

  /**
   * A record that was routed by another name than its series' has a binary key, or was routed by
   * stored format 1.
   */
  private LoadedSeries load(String name, Arrival arrival) throws Rejection {
    LoadedSeries series = store.load(name);
    if (series.partition >= 0 || arrival.route.equals(name)) {
      return series;
    }
    byte[] key = arrival.routed.key();
    if (key != null && KeySpelling.former(key) != null && store.rename(arrival.route, name)) {
      listener.renamed();
      return store.load(name);
    }
    if (setup.storeName().equals(SeriesStore.NAME)
        && !model.input().keyed()
        && Names.ofSeries(arrival.route, model.seriesFields().size()).equals(name)) {
      throw new Rejection(
          Rejection.Reason.LATE,
          "an earlier release had routed it as the series "
              + UserText.quoted(arrival.route)
              + ", whose state has since moved; send it again");
    }
    return series;
  }
}
