package dev.betastream.engine;

import dev.betastream.estimation.SeriesEstimator;
import dev.betastream.estimation.SideStore;
import dev.betastream.estimation.network.NetworkFactory;
import dev.betastream.estimation.panel.PanelFactory;
import dev.betastream.estimation.regression.RegressionFactory;
import dev.betastream.model.Model;
import dev.betastream.model.Structure;
import dev.betastream.model.dynamics.FilterSpecification;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;

/**
 * Makes, saves and restores the lanes of one model. They are deterministic: the same records in the
 * same order give the same bits, whether or not a lane is saved and restored between them.
 *
 * <p>The driver keeps the lanes. An engine and its lanes belong to one thread.
 */
public final class Engine {
  private final Model model;
  private final SeriesMapper form;
  private final Function<FilterSpecification, SeriesEstimator.Factory> kind;
  private final SeriesEstimator.Factory usual;
  private final Map<String, SeriesEstimator.Factory> special = new HashMap<>();

  /** An engine that may skip the work for kinds of result that are not wanted. */
  public Engine(Model model, Set<ResultKind> wanted) {
    this(model, parameters -> factoryOf(model, parameters, wanted));
  }

  /** An engine that puts records in order for other subjects than the model's own. */
  public Engine(Model model, Function<FilterSpecification, SeriesEstimator.Factory> kind) {
    this.model = model;
    this.kind = kind;
    form = new SeriesMapper(model);
    usual = kind.apply(model.parameters());
  }

  public static SeriesEstimator.Factory factoryOf(
      Model model, FilterSpecification parameters, Set<ResultKind> wanted) {
    boolean forecasts = wanted.contains(ResultKind.FORECASTS) && model.forecast().horizon() > 0;
    if (model.structure() instanceof Structure.Network network) {
      return new NetworkFactory(model, network, parameters, forecasts);
    }
    if (model.structure() instanceof Structure.Panel panel) {
      return new PanelFactory(model, panel, forecasts);
    }
    return new RegressionFactory(model, parameters, forecasts);
  }

  /** A lane that keeps everything in memory. */
  public OrderedSeries start(String name) {
    return start(name, new InMemorySideStore());
  }

  public OrderedSeries start(String name, SideStore sideStore) {
    return new OrderedSeries(model, name, factoryOf(name).start(name, sideStore), sideStore);
  }

  /** All of a lane's state but what is on its shelf. */
  public byte[] save(OrderedSeries ordered) {
    return save(ordered, 0);
  }

  /** The same, with so many spare bytes at the end for the driver's own notes. */
  public byte[] save(OrderedSeries ordered, int spare) {
    return form.write(ordered, spare);
  }

  /**
   * Opens what {@link #save} gave.
   *
   * @throws StateException if it comes from another format or an incompatible model
   */
  public OrderedSeries restore(String name, byte[] bytes, SideStore sideStore) {
    return form.read(name, bytes, factoryOf(name), sideStore);
  }

  private SeriesEstimator.Factory factoryOf(String series) {
    FilterSpecification own = model.perSeries().get(series);
    return own == null ? usual : special.computeIfAbsent(series, key -> kind.apply(own));
  }
}
