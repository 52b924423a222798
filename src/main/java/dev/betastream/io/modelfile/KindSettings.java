package dev.betastream.io.modelfile;

import dev.betastream.model.Model;
import dev.betastream.model.Structure;
import dev.betastream.model.formula.Formula;
import dev.betastream.model.time.Timeline;
import java.nio.file.Path;
import java.util.List;

/** Reads the keys of the model file that depend on its {@code kind}. */
public interface KindSettings {
  /** What those keys declare. */
  record Declaration(Structure structure, Formula formula) {}

  /** The value of {@code kind}. */
  String name();

  /** The keys that it allows, beyond those that every kind has. */
  List<String> keys();

  /** Paths are relative to the folder. */
  Declaration read(Setting root, Timeline time, Model.Forecasting forecast, Path folder);

  /** The whole formula of a model with this structure, from what its source parses to. */
  default Formula formula(Formula parsed, Structure structure) {
    return parsed;
  }
}
