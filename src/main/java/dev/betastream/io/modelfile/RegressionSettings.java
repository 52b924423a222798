package dev.betastream.io.modelfile;

import dev.betastream.model.Model;
import dev.betastream.model.RegressionStructure;
import dev.betastream.model.time.Timeline;
import java.nio.file.Path;
import java.util.List;

/** Reads the keys of {@code kind: regression}. */
public final class RegressionSettings implements KindSettings {
  @Override
  public String name() {
    return "regression";
  }

  @Override
  public List<String> keys() {
    return ParameterSettings.keysAnd("formula", "pool");
  }

  @Override
  public Declaration read(Setting root, Timeline time, Model.Forecasting forecast, Path folder) {
    return new Declaration(
        new RegressionStructure(),
        LawSettings.weighted(
            FormulaParser.parse(root.get("formula"), root.get("formula").text(), time, folder),
            root));
  }
}
