package dev.betastream.cli;

import dev.betastream.kinds.ModelKinds;
import dev.betastream.model.Model;
import java.nio.file.Path;
import picocli.CommandLine.Parameters;

/** The model file that most commands begin with. */
final class ModelArgument {
  @Parameters(index = "0", paramLabel = "MODEL", description = "The model file.")
  Path file = Path.of("");

  Model read() {
    return ModelKinds.MODEL_FILE.read(file);
  }
}
