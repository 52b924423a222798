package dev.betastream.engine;

import dev.betastream.model.Model;
import dev.betastream.model.Specification;
import dev.betastream.model.Structure;
import dev.betastream.panel.Panels;
import dev.betastream.regression.Regression;
import dev.betastream.regression.Shelf;
import dev.betastream.regression.Subject;
import dev.betastream.spatial.Networks;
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
  private final StoredForm form;
  private final Function<Specification, Subject.Maker> kind;
  private final Subject.Maker usual;
  private final Map<String, Subject.Maker> special = new HashMap<>();

  /** An engine that may skip the work for kinds of result that are not wanted. */
  public Engine(Model model, Set<Kind> wanted) {
    this(model, parameters -> makerOf(model, parameters, wanted));
  }

  /** An engine that puts records in order for other subjects than the model's own. */
  public Engine(Model model, Function<Specification, Subject.Maker> kind) {
    this.model = model;
    this.kind = kind;
    form = new StoredForm(model);
    usual = kind.apply(model.parameters());
  }

  public static Subject.Maker makerOf(Model model, Specification parameters, Set<Kind> wanted) {
    boolean forecasts = wanted.contains(Kind.FORECASTS) && model.forecast().horizon() > 0;
    if (model.structure() instanceof Structure.Network network) {
      return new Networks(model, network, parameters, forecasts);
    }
    if (model.structure() instanceof Structure.Panel panel) {
      return new Panels(model, panel, forecasts);
    }
    return new Regression(model, parameters, forecasts);
  }

  /** A lane that keeps everything in memory. */
  public Lane start(String name) {
    return start(name, new MemoryShelf());
  }

  public Lane start(String name, Shelf shelf) {
    return new Lane(model, name, makerOf(name).start(name, shelf), shelf);
  }

  /** All of a lane's state but what is on its shelf. */
  public byte[] save(Lane lane) {
    return save(lane, 0);
  }

  /** The same, with so many spare bytes at the end for the driver's own notes. */
  public byte[] save(Lane lane, int spare) {
    return form.write(lane, spare);
  }

  /**
   * Opens what {@link #save} gave.
   *
   * @throws StateException if it comes from another format or an incompatible model
   */
  public Lane restore(String name, byte[] bytes, Shelf shelf) {
    return form.read(name, bytes, makerOf(name), shelf);
  }

  private Subject.Maker makerOf(String series) {
    Specification own = model.perSeries().get(series);
    return own == null ? usual : special.computeIfAbsent(series, key -> kind.apply(own));
  }
}
